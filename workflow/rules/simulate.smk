rule simulate:
    """Simulate a batch into the run store. The output is only a receipt."""
    input:
        plan=flow.plan_of_runs,
        trial=flow.trial_if_any,
        before=flow.set_before,
        fields=flow.wind_of_batch,
    output:
        receipt=flow.pattern("simulate", ".json"),
    log:
        flow.log("simulate_{run_set}.{first}-{last}"),
    priority: 2
    conda:
        "../../envs/mudline.yaml"
    threads: flow.threads("simulate")
    resources:
        runtime=flow.runtime("simulate"),
        mem_mb=flow.memory("simulate"),
    params:
        settings=flow.key("simulate"),  # turbine, simulator
    script:
        "../scripts/simulate_runs.py"
