rule train_prosody:
    """Train the prosody models on a bounded sample."""
    input:
        phones=each_training_shard(paths.PHONES),
    output:
        paths.PROSODY,
    log:
        "logs/train_prosody/{models}.log",
    conda:
        ENVIRONMENT
    threads: 2
    script:
        "../scripts/train_prosody.py"
