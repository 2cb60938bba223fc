"""Yacc and Bison files: read without their C code, and written again as .bnf."""
