from pathlib import Path

from kirihari.building.evaluate import write_size_curve
from kirihari.building.job import job

with job(snakemake.log[0]):
    write_size_curve(Path(snakemake.output[0]))
