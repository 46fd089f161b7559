checkpoint learn:
    """Select the conditions that will narrow the damage's estimate the most, or stop."""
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
