rule surrogate:
    """Fit a Gaussian process to log damage over soil stiffness and yaw error."""
    input:
        lifetime=rules.lifetime.output.lifetime,
    output:
        surrogate=flow.result("surrogate.nc"),
        marker=flow.marker("surrogate"),
    log:
        flow.log("surrogate"),
    localrule: True
    conda:
        "../../envs/mudline.yaml"
    retries: 0
    params:
        settings=flow.key("surrogate"),
    script:
        "../scripts/fit_surrogate.py"
