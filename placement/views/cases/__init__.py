"""The pages of one family through its year, and the lists that lead to them."""
