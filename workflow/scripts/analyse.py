from pathlib import Path

from kirihari.building.analyse import analyse_shard
from kirihari.building.documents import load_shard
from kirihari.building.job import job

with job(snakemake.log[0]):
    analyse_shard(
        load_shard(snakemake.input.manifest), Path(snakemake.input.audio), Path(snakemake.output[0])
    )
