rule trial:
    """Check an external solver's programs, files and channels with one run, before all others."""
    input:
        plan=flow.trial_plan,
    output:
        receipt=flow.trial,
    log:
        flow.log("trial"),
    localrule: flow.trial_is_quick
    conda:
        "../../envs/mudline.yaml"
    resources:
        runtime=flow.runtime("trial"),
        mem_mb=flow.memory("trial"),
    params:
        settings=flow.key("simulate"),  # turbine, simulator
    script:
        "../scripts/try_solver.py"
