"""Multilevel flow models, after Larsson et al. The format is in docs/flow-models.md."""

from reliability.mfm.logic import failure_of, loss_of, to_study
from reliability.mfm.model import FlowModel, read_flow_model

__all__ = ["FlowModel", "failure_of", "loss_of", "read_flow_model", "to_study"]
