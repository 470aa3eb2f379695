"""The routes that answer at once, from the surrogates and the published rules."""

from typing import Any

from fastapi import Request, Response

import cylcap
from cylcap.web import schemas
from cylcap.web.jobs.batches import cylinder_of, run_batch
from cylcap.web.jobs.maps import capacity_map
from cylcap.web.jobs.sensitivities import sensitivities as sensitivities_of
from cylcap.web.limits import check_scalar, refuse_over
from cylcap.web.protocol import json_response
from cylcap.web.routes.common import new_router, or_files, response_of
from surrogate.member.loads import LOAD_FIELDS

router = new_router()


@router.post("/predict", response_model=schemas.Prediction)
async def predict(body: schemas.PredictRequest, request: Request) -> Response:
    """One cylinder's capacity with bounds, its RRD parameters and the domain flag."""
    cylinder, model = cylinder_of(body.cylinder), request.app.state.model
    return json_response(cylcap.predict(cylinder, model=model, coverage=body.coverage).to_dict())


@router.post("/predict/batch", response_model=schemas.Batch, responses=or_files("csv"))
def predict_batch(body: schemas.PredictBatchRequest, request: Request) -> Response:
    """The same for many cylinders. A bad one gets its own error, and the rest are computed."""
    state = request.app.state
    refuse_over(state.limits.batch, len(body.cylinders), "cylinders", "cylinders")

    def compute(rows: cylcap.Cylinder) -> dict[str, Any]:
        return cylcap.predict(rows, model=state.model, coverage=body.coverage).columns()

    return response_of(run_batch(body.cylinders, compute, body.format))


@router.post("/rules", response_model=schemas.Rules)
def rules(body: schemas.RulesRequest, request: Request) -> Response:
    """Every published design rule, with its source, its range and whether it applies."""
    cutout = check_scalar("cutout_radius", body.cutout_radius)
    comparison = cylcap.rules(
        cylinder_of(body.cylinder),
        cutout_radius=0.0 if cutout is None else cutout,
        model=request.app.state.model,
    )
    return json_response(comparison.to_dict())


@router.post("/rules/batch", response_model=schemas.Batch, responses=or_files("csv"))
def rules_batch(body: schemas.RulesBatchRequest, request: Request) -> Response:
    """Each rule's capacity for many cylinders."""
    state = request.app.state
    refuse_over(state.limits.batch, len(body.cylinders), "cylinders", "cylinders")

    def compute(rows: cylcap.Cylinder) -> dict[str, Any]:
        return cylcap.rules(rows, model=state.model).columns()

    return response_of(run_batch(body.cylinders, compute, body.format))


@router.post("/curve", response_model=schemas.Curve)
def curve(body: schemas.PredictRequest, request: Request) -> Response:
    """The capacity curve through an unstiffened cylinder in the trained domain, with its band."""
    cylinder, model = cylinder_of(body.cylinder), request.app.state.model
    found = cylcap.capacity_curve(cylinder, model=model, coverage=body.coverage)
    return json_response(found.to_dict())


@router.post("/load_factor", response_model=schemas.LoadFactor)
def load_factor(body: schemas.LoadFactorRequest, request: Request) -> Response:
    """The factor on the cylinder's axial_force and these loads at collapse, with bounds."""
    cylinder, model = cylinder_of(body.cylinder), request.app.state.model
    given = {name: getattr(body, name) for name in LOAD_FIELDS}
    loads = {name: check_scalar(name, value) for name, value in given.items() if value is not None}
    found = cylcap.load_factor(cylinder, **loads, model=model, coverage=body.coverage)
    return json_response(found.to_dict())


@router.post("/interaction", response_model=schemas.Interaction)
def interaction(body: schemas.PredictRequest, request: Request) -> Response:
    """The N-M diagram: the predicted moment at each axial force, with its bounds."""
    cylinder, model = cylinder_of(body.cylinder), request.app.state.model
    found = cylcap.interaction_diagram(cylinder, model=model, coverage=body.coverage)
    return json_response(found.to_dict())


@router.post("/sensitivities", response_model=schemas.Sensitivities)
def sensitivities(body: schemas.SensitivitiesRequest, request: Request) -> Response:
    """The slope of the predicted capacity in each continuous input that the model varies."""
    return json_response(sensitivities_of(cylinder_of(body.cylinder), request.app.state.model))


@router.post("/map", response_model=schemas.Map, name="map")
def map_of_two_inputs(body: schemas.MapRequest, request: Request) -> Response:
    """The predicted capacity and the domain flag on a grid of two inputs."""
    cylinder, state = cylinder_of(body.cylinder), request.app.state
    return json_response(
        capacity_map(cylinder, body.x, body.y, state.model, body.coverage, state.limits.batch)
    )
