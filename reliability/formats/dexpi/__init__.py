"""DEXPI 1.x P&IDs (Proteus XML), read into the text of a plant model."""

from reliability.formats.dexpi.reader import TO_CHECK, ImportedPlant, is_dexpi, read_dexpi

__all__ = ["TO_CHECK", "ImportedPlant", "is_dexpi", "read_dexpi"]
