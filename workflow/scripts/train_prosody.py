from pathlib import Path

from kirihari.building.job import job
from kirihari.building.paths import PLAN, Plan
from kirihari.building.prosody import train

with job(snakemake.log[0]):
    train(snakemake.config, Plan.load(PLAN).training, snakemake.threads, Path(snakemake.output[0]))
