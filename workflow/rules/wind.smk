rule wind:
    """Make an external solver's field for each condition and seed, for all points to share."""
    input:
        plan=flow.plan_of_runs,
        trial=flow.trial_if_any,
        before=flow.set_before,
    output:
        fields=temp(flow.pattern("wind", ".h5")),
    log:
        flow.log("wind_{run_set}.{first}-{last}"),
    priority: 1
    conda:
        "../../envs/mudline.yaml"
    threads: flow.threads("wind")
    resources:
        runtime=flow.runtime("wind"),
        mem_mb=flow.memory("wind"),
    params:
        settings=flow.key("simulate"),  # turbine, simulator
    script:
        "../scripts/generate_wind.py"
