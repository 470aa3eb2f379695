"""`cylcap export onnx`: the surrogates as one ONNX graph."""

import argparse

from cylcap.embedding.command import add_export_options, run_export


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_export_options(parser, "cylcap.onnx")


def run(args: argparse.Namespace) -> int:
    from cylcap.embedding.to_onnx import export_onnx  # Here, so that --help needs no extra.

    return run_export(export_onnx, args)
