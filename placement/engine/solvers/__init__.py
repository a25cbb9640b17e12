"""Integer programs in, answers out. Nothing here knows cases or affiliates."""
