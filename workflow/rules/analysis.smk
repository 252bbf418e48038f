rule ingest:
    """High-pass, normalise and quantise one shard."""
    input:
        manifest=ancient(paths.MANIFEST),
    output:
        paths.AUDIO,
    log:
        "logs/ingest/{audio}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/ingest.py"


rule read:
    """Turn the transcripts of one shard into phones."""
    input:
        manifest=ancient(paths.MANIFEST),
    output:
        paths.READINGS,
    log:
        "logs/read/{audio}-{text}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/read.py"


rule analyse:
    """Measure F0, power and spectra in one shard."""
    input:
        manifest=ancient(paths.MANIFEST),
        audio=paths.AUDIO,
    output:
        paths.FEATURES,
    log:
        "logs/analyse/{audio}-{pitch}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/analyse.py"
