"""Recovery, which tries edits of faulty input on copies of a stack."""
