from pathlib import Path

from kirihari.building.documents import load_shard
from kirihari.building.job import job
from kirihari.building.read import read_shard

with job(snakemake.log[0]):
    read_shard(load_shard(snakemake.input.manifest), Path(snakemake.output[0]))
