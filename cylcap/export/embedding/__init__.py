"""The surrogates outside Python: one trace of `predict`, as ONNX, JavaScript or a workbook."""
