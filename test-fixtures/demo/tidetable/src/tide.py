"""Predict the height of the tide from harmonic constants."""
from datetime import timedelta
from math import cos, radians


def height(station, when):
    """The height in metres above chart datum."""
    hours = (when - station.epoch).total_seconds() / 3600
    return station.mean + sum(
        wave.size * cos(radians(wave.speed * hours - wave.lag)) for wave in station.waves
    )


def day(station, midnight):
    """Yield the height at each hour of one day."""
    for hour in range(24):
        when = midnight + timedelta(hours=hour)
        yield when, height(station, when)
