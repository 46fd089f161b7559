checkpoint learn:
    """Select the runs that will narrow the damage's estimate the most, or stop."""
    input:
        site=rules.site.output.site,
        plan=flow.plan_before,
        rates=flow.rates_before,
        receipts=flow.receipts_before,
    output:
        plan=flow.learned_plan,
    log:
        flow.log("learn_{cycle}"),
    retries: 0
    localrule: True
    conda:
        "../../envs/mudline.yaml"
    params:
        settings=flow.key("damage"),
    script:
        "../scripts/learn_conditions.py"


checkpoint refine:
    """Add runs of a reference solver or of a farm until the accuracy is reached, or stop."""
    input:
        basis=flow.basis_of_refinement,
        plan=flow.plan_before,
        rates=flow.rates_before,
        receipts=flow.receipts_before,
    output:
        plan=flow.refined_plan,
    log:
        flow.log("refine_{run_set}.{cycle}"),
    retries: 0
    localrule: True
    conda:
        "../../envs/mudline.yaml"
    params:
        settings=flow.key("damage"),  # The run set's label holds its own settings.
    script:
        "../scripts/refine_runs.py"
