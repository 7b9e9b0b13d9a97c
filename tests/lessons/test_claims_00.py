"""What the prose of lesson 00 says, and no cell of it prints."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import gamma, gumbel_r, lognorm, norm

import relkit as rk
from relkit import widgets

LOAD = rk.Gumbel(mean=100, std=25)


def tie(mean=200, cov=0.1, load=LOAD, **options):
    return rk.Problem({"R": rk.Lognormal(mean=mean, cov=cov), "S": load}, "R - S", **options)


def test_every_number_of_the_three_steps_by_hand():
    table = [  # u, R and S, g, the gradient, its length, its product with u, β, α
        [0, 0, 200, 100, 1, 0.2, -0.5, 0.539, 0, 1.857, 0.371, -0.928],
        [-0.690, 1.724, 186.2, 143.1, 0.301, 0.140, -0.227, 0.267, -0.488, 2.959, 0.524, -0.852],
        [-1.550, 2.520, 169.0, 163.0, 0.037, 0.123, -0.159, 0.201, -0.591, 3.125, 0.611, -0.792],
    ]
    u = np.zeros(2)
    for column in table:
        R, S = 200 + 20 * u[0], 100 + 25 * u[1]
        g, gradient = R / S - 1, np.array([20 / S, -25 * R / S**2])
        length = np.linalg.norm(gradient)
        beta, alpha = (g - gradient @ u) / length, gradient / length
        exact = [*u, round(R, 1), round(S, 1), g, *gradient, length, gradient @ u, beta, *alpha]
        assert column == pytest.approx(exact, abs=5.1e-4)
        u = -beta * alpha


@pytest.mark.parametrize("rho", [0.1, 0.5, 0.9])
def test_correlation_helps_a_resistance_and_a_load_and_harms_two_loads(rho):
    assert rk.form(tie(correlation={("R", "S"): rho})).beta > rk.form(tie()).beta
    loads = {"a": rk.Normal(mean=60, std=15), "b": rk.Normal(mean=40, std=20)}
    beta = rk.form(rk.Problem(loads, "200 - a - b", correlation={("a", "b"): rho})).beta
    assert beta == pytest.approx(100 / np.sqrt(625 + 600 * rho))


@pytest.mark.parametrize("rho", [-0.8, -0.3, 0.3, 0.8])
def test_any_square_root_gives_the_same_beta_and_stretching_alters_a_correlation_little(rho):
    """The root from the eigenvectors is Luz's Eq. 5.29."""
    problem = tie(correlation={("R", "S"): rho})
    assert problem.equivalent_correlation[0, 1] == pytest.approx(rho, rel=0.06)
    eigenvalues, vectors = np.linalg.eigh(problem.equivalent_correlation)

    def g(u1, u2):
        z = vectors * np.sqrt(eigenvalues) @ [u1, u2]
        return problem.variables["R"].to_physical(z[0]) - LOAD.to_physical(z[1])

    turned = rk.Problem(dict.fromkeys(["u1", "u2"], rk.Normal(mean=0, std=1)), g)
    assert rk.form(turned).beta == pytest.approx(rk.form(problem).beta, abs=1e-5)


@pytest.mark.parametrize("pf", [1e-2, 1e-3, 1e-5, 1e-7])
def test_a_hundred_over_pf_samples_give_a_cov_of_ten_per_cent(pf):
    failures = np.random.default_rng(0).binomial(round(100 / pf), pf, 20_000)
    assert failures.std() / failures.mean() == pytest.approx(0.1, rel=0.03)


def test_the_verdict_on_the_tie():
    strength = tie().variables["R"]
    pf = quad(lambda r: strength.pdf(r) * (1 - LOAD.cdf(r)), 100, 350)[0]
    assert 1 / pf == pytest.approx(190, rel=0.02)
    assert 1 / norm.cdf([-4.2, -4.7]) == pytest.approx([75_000, 770_000], rel=0.01)
    assert pf / norm.cdf([-4.2, -4.7]) == pytest.approx([400, 4000], rel=0.03)
    sizes = [rk.size_for(tie, target, (200, 500)).value for target in (4.2, 4.7)]
    assert sizes == pytest.approx([330, 385], abs=2.5)


def test_the_colleagues_slip_and_the_three_remedies():
    slip, right = rk.form(tie(250, 0.1 / 250)), rk.form(tie(250))
    assert slip.beta == pytest.approx(3.48, abs=0.0051)
    assert slip.pf / right.pf == pytest.approx(0.5, abs=0.03)
    graded, flawless = rk.form(tie(300, 0.05)).beta, rk.form(tie(300, 1e-4)).beta
    measured, thicker = rk.form(tie(300, load=rk.Gumbel(mean=100, std=20))).beta, rk.form(tie(350)).beta
    assert graded < flawless < 4.2 < min(measured, thicker)


def test_twenty_years_of_records_often_point_to_the_wrong_distribution():
    """Even if the mean and the standard deviation are known, and only the family is in doubt."""
    scale, variance = 25 * np.sqrt(6) / np.pi, np.log1p(0.25**2)
    families = [
        norm(100, 25),
        gamma(16, scale=6.25),
        lognorm(np.sqrt(variance), scale=100 * np.exp(-variance / 2)),
        gumbel_r(100 - np.euler_gamma * scale, scale),
    ]
    for true, family in enumerate(families):
        records = family.rvs((2000, 20), random_state=true)
        likeliest = np.argmax([other.logpdf(records).sum(axis=1) for other in families], axis=0)
        assert np.mean(likeliest != true) > 0.3


def test_the_two_designs_of_the_margin():
    margin = widgets.Margin()
    before = margin.numbers
    margin.set(std_r=20, std_s=20)
    after = margin.numbers
    assert [before["failed of 1,000"], after["failed of 1,000"]] == [55, 2]
    assert before["mean R ÷ mean S"] == after["mean R ÷ mean S"]
    margin.reset()
    margin.set(mean_r=231, mean_s=90)
    assert margin.numbers["pf"] == pytest.approx(after["pf"], rel=0.05)


def test_a_uniform_resistance_and_a_normal_load_fail_ten_times_less():
    spaces = widgets.TwoSpaces()
    before = spaces.numbers["true pf"]
    spaces.set(resistance="uniform", load="normal")
    assert before / spaces.numbers["true pf"] == pytest.approx(10, abs=1)


def test_two_doublings_halve_the_cov_and_at_a_beta_of_four_usually_no_sample_fails():
    samples = widgets.FallingSamples()
    before = samples.numbers["CoV"]
    samples.double()
    samples.double()
    assert samples.numbers["CoV"] == pytest.approx(before / 2, rel=0.01)
    assert norm.cdf(4) ** 1000 > 0.95
