def averaged_state(wildcards):
    """Changes when one of the builds does. They are not inputs: this workflow cannot make them."""
    return fingerprint(*(Path(own) / paths.VOICE for own in config["average_of"]))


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
