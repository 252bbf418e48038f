from pathlib import Path

from kirihari.building.job import job
from kirihari.building.mfa import write_shard_corpus
from kirihari.building.paths import Keys

with job(snakemake.log[0]):
    write_shard_corpus(Keys(**snakemake.wildcards, use=""), Path(snakemake.output[0]))
