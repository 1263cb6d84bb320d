#!/bin/sh
# Stands in for the program that it is linked as, and prints the version that lies beside the link.
cat "$0.version"
