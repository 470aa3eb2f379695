from .combined_load import InteractionDiagram as InteractionDiagram
from .combined_load import LoadFactor as LoadFactor
from .combined_load import interaction_diagram as interaction_diagram
from .combined_load import load_factor as load_factor
from .prediction import Prediction as Prediction
from .prediction import predict as predict
