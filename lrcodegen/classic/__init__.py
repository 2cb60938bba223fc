"""The methods below LR(1): LL(1), operator precedence and weak precedence."""
