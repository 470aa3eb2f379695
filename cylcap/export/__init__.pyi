from .deck.calculix import CalculixError as CalculixError
from .deck.export import run_calculix as run_calculix
from .deck.export import write_deck as write_deck
from .embedding.to_js import export_js as export_js
from .embedding.to_onnx import export_onnx as export_onnx
from .embedding.to_xlsx import export_xlsx as export_xlsx
