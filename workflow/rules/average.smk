rule average_voice:
    """Train a speaker-independent voice on several finished builds, as a base for adapting."""
    output:
        directory("average-voice"),
    log:
        "logs/average_voice.log",
    conda:
        ENVIRONMENT
    params:
        state=averaged_state,
        settings=chosen("average_of", "prosody_minutes"),
    script:
        "../scripts/average_voice.py"
