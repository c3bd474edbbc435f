"""A voice's objective scores on held-out sentences, as stored in its report."""

from pydantic import BaseModel, ConfigDict


class ErrorMeasures(BaseModel):
    """Lower is better. A value is `None` if there were no frames to compute it from."""

    model_config = ConfigDict(allow_inf_nan=False)

    mcd_db: float | None = None
    f0_rmse_hz: float | None = None
    voicing_error_percent: float | None = None
    duration_rmse_ms: float | None = None


class SentenceScore(ErrorMeasures):
    name: str
    pesq: float | None = None


class PhoneScore(ErrorMeasures):
    """`scored` counts the phone in the held-out sentences."""

    phone: str
    scored: int


class Scores(ErrorMeasures):
    """Two voices' scores can be compared if they have the same `basis`, which is a fingerprint of
    the audio that was scored. `pesq` is better when higher, and needs its package.

    The voice in use is chosen by `overall_distance`, which the first release did not measure.
    """

    mcd_db: float
    overall_distance: float | None = None
    pesq: float | None = None
    basis: str
    sentences: list[SentenceScore]
    phones: list[PhoneScore]
