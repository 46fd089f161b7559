rule surrogate:
    """Fit a Gaussian process to log damage over soil stiffness and yaw error."""
    input:
        lifetime=rules.lifetime.output.lifetime,
    output:
        surrogate=flow.result("surrogate.nc"),
        marker=flow.marker("surrogate"),
    log:
        flow.log("surrogate"),
    retries: 0
    localrule: True
    conda:
        "../../envs/mudline.yaml"
    params:
        settings=flow.key("surrogate"),
    script:
        "../scripts/fit_surrogate.py"
