rule reliability:
    """Estimate the probability of failure for each model, by each method."""
    input:
        lifetime=rules.lifetime.output.lifetime,
        surrogate=rules.surrogate.output.surrogate,
    output:
        reliability=flow.result("reliability.nc"),
        marker=flow.marker("reliability"),
    log:
        flow.log("reliability"),
    retries: 0
    localrule: True
    conda:
        "../../envs/mudline.yaml"
    params:
        settings=flow.key("reliability"),  # reliability, fatigue.details
    script:
        "../scripts/estimate_reliability.py"
