from pathlib import Path

from kirihari.building.documents import load_shard
from kirihari.building.ingest import ingest_shard
from kirihari.building.job import job

with job(snakemake.log[0]):
    ingest_shard(load_shard(snakemake.input.manifest), Path(snakemake.output[0]))
