"""The tile board. Every change answers with the whole board, so no tile is left stale."""
