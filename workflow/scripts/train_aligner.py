from pathlib import Path

from kirihari.building.job import job
from kirihari.building.paths import PLAN, Plan
from kirihari.building.segment import train

with job(snakemake.log[0]):
    train(snakemake.config, Plan.load(PLAN).training, Path(snakemake.output[0]))
