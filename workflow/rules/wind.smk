rule wind:
    """Make one turbulent field for each condition and seed, for all system points to share."""
    input:
        design=flow.design_of_runs,
        trial=flow.trial_if_any,
        before=flow.runs_before(checkpoints),
    output:
        fields=temp(flow.pattern("wind", ".h5")),
    log:
        flow.log("wind_{runs}"),
    priority: 1
    conda:
        "../../envs/mudline.yaml"
    threads: flow.threads("wind")
    resources:
        runtime=flow.runtime("wind"),
        mem_mb=flow.memory("wind"),
    params:
        settings=flow.key("simulate"),
    script:
        "../scripts/generate_wind.py"
