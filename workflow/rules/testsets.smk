rule test_set:
    """Speak one test set, or the held-out sentences."""
    input:
        rules.voice_settings.output,
    output:
        directory("testsets/{name}"),
    log:
        "logs/test_set/{name}.log",
    conda:
        ENVIRONMENT
    params:
        state=test_set_state,
    script:
        "../scripts/test_set.py"
