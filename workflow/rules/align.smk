rule train_aligner:
    """Train phone HMMs on a bounded sample."""
    input:
        features=each_training_shard(paths.FEATURES),
        readings=each_training_shard(paths.READINGS),
    output:
        paths.ALIGNER,
    log:
        "logs/train_aligner/{models}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/train_aligner.py"


rule segment:
    """Place phone boundaries in one shard."""
    input:
        manifest=ancient(paths.MANIFEST),
        readings=paths.READINGS,
        features=paths.FEATURES,
        model=paths.ALIGNER,
        mfa=rules.mfa_align.output if config["aligner"] == "mfa" else [],
    output:
        paths.PHONES,
    log:
        "logs/segment/{audio}-{pitch}-{text}-{models}-{labels}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/segment.py"
