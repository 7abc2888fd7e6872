"""CMLLR and CSMAPLR transforms, and regression class trees."""
