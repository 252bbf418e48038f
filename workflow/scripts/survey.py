from pathlib import Path

from kirihari.building.job import job
from kirihari.building.survey import survey_corpus

with job(snakemake.log[0]):
    survey_corpus(snakemake.config, Path(snakemake.output[0]))
