from pathlib import Path

from kirihari.building.job import job
from kirihari.building.mfa import write_training_corpus
from kirihari.building.paths import PLAN, Plan

with job(snakemake.log[0]):
    write_training_corpus(snakemake.config, Plan.load(PLAN).training, Path(snakemake.output[0]))
