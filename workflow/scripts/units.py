from pathlib import Path

from kirihari.building.documents import load_shard
from kirihari.building.job import job
from kirihari.building.parts import make_part

with job(snakemake.log[0]):
    files = snakemake.input
    make_part(
        load_shard(files.manifest),
        Path(files.audio),
        Path(files.features),
        Path(files.phones),
        Path(snakemake.output[0]),
    )
