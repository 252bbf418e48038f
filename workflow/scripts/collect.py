from pathlib import Path

from kirihari.building.collect import collect
from kirihari.building.job import job
from kirihari.building.paths import PLAN, Plan

with job(snakemake.log[0]):
    collect(Plan.load(PLAN).shards, Path(snakemake.output[0]))
