from pathlib import Path

from kirihari.building.demo import render_demo
from kirihari.building.job import job

with job(snakemake.log[0]):
    render_demo(Path(snakemake.output[0]), snakemake.threads)
