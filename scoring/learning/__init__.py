"""Features, models and their evaluation, without Django.

Only training imports scikit-learn. A stored model scores with NumPy alone.
"""
