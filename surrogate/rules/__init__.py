"""Published design rules, in vectorised NumPy."""
