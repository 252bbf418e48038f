from pathlib import Path

from kirihari.building.job import job
from kirihari.building.takes import split_takes

with job(snakemake.log[0]):
    split_takes(snakemake.config["language"], Path(snakemake.input[0]), Path(snakemake.output[0]))
