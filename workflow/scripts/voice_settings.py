from kirihari.building.assemble import write_settings
from kirihari.building.job import job

with job(snakemake.log[0]):
    write_settings(snakemake.params.settings)
