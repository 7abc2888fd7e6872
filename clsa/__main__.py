from clsa.cli.main import main

main()
