"""The experiments of Liang, Qian and Soong: separate, shared and mapped models of two languages."""
