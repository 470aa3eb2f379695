"""The printed symbol and the working unit of each name in a formula."""

from typing import NamedTuple


class Symbol(NamedTuple):
    letter: str
    subscript: str
    unit: str


# Unit -> name -> symbol, with its subscript after an underscore.
_BY_UNIT = {
    "mm": {
        "r": "r", "r_top": "r_top", "r_small": "r_min", "r_e": "r_e", "radius_tau": "r_τ",
        "section_radius": "r_s", "t": "t", "L": "L", "L_e": "L_e", "L_cr": "L_cr", "D": "D",
    },
    "mm²": {"Ag": "A_g", "Ae": "A_e"},
    "mm³": {"S": "S", "Zp": "Z", "C": "C"},
    "mm⁴": {"I": "I"},
    "kN": {"N": "N", "V": "V", "Pn": "P_n", "Pt": "P_n", "Vn": "V_n"},
    "kN·m": {"M": "M", "T": "T", "Mn": "M_n", "Tn": "T_n"},
    "MPa": {
        "fy": "f_y", "E": "E", "p": "p", "p_i": "p_i", "q_w": "q_w",
        # EN 1993-1-6
        "sigma_N": "σ_N", "sigma_M": "σ_M", "sigma_euler": "σ_E", "sigma_t_Ed": "σ_t,Ed",
        "sigma_eq_Ed": "σ_eq,Ed",
        "sigma_x_Ed": "σ_x,Ed", "sigma_x_cr": "σ_x,cr", "sigma_x_Rd": "σ_x,Rd",
        "sigma_theta_Ed": "σ_θ,Ed", "sigma_theta_cr": "σ_θ,cr", "sigma_theta_Rd": "σ_θ,Rd",
        "tau_Ed": "τ_Ed", "tau_cr": "τ_cr", "tau_Rd": "τ_Rd",
        # DNV-RP-C202
        "sigma_a": "σ_a", "sigma_m": "σ_m", "sigma_h": "σ_h", "tau": "τ", "f_plate": "f_0",
        "fEa": "f_Ea", "fEm": "f_Em", "fEh": "f_Eh", "fEtau": "f_Eτ", "sigma_j": "σ_j",
        "fks": "f_ks", "sigma_j_tension": "σ_j", "fks_tension": "f_ks", "fE": "f_E",
        "fak": "f_ak", "fkc": "f_kc", "sigma_h_column": "σ_h,c",
        # AISC 360
        "Fe": "F_e", "Fcr": "F_cr",
        "Fcr_shear": "F_cr", "Fcr_shear_a": "F_a", "Fcr_shear_b": "F_b",
        "Fcr_torsion": "F_cr", "Fcr_torsion_a": "F_a", "Fcr_torsion_b": "F_b",
    },
    "": {
        "nu": "ν", "cos_taper": "cos β", "gamma_m": "γ_M", "lambda_column": "λ_c",
        "u_column": "u_c", "u_shear": "u_s", "u_interaction": "u_i",
        # EN 1993-1-6
        "omega": "ω", "omega_tau": "ω_τ", "Q": "Q", "delta_over_t": "δ/t",
        "C_x": "C_x", "C_xb": "C_xb", "C_theta": "C_θ", "C_theta_s": "C_θs", "C_tau": "C_τ",
        "a_tau": "a", "b_tau": "b", "beta_x": "β_x",
        "eta_x": "η_x", "eta_x0": "η_x0", "eta_xp": "η_xp",
        "lambda_x": "λ_x", "lambda_theta": "λ_θ", "lambda_tau": "λ_τ",
        "lambda_xp": "λ_xp", "lambda_thetap": "λ_θp", "lambda_taup": "λ_τp",
        "alpha_x": "α_x", "alpha_theta": "α_θ", "alpha_tau": "α_τ",
        "chi_x": "χ_x", "chi_theta": "χ_θ", "chi_tau": "χ_τ",
        "k_x": "k_x", "k_theta": "k_θ", "k_tau": "k_τ", "k_i": "k_i", "interaction_sum": "Σ",
        "phi_column": "Φ", "chi_column": "χ_c", "n_column": "n", "m_column": "m",
        "u_meridional": "u_x", "u_hoop": "u_θ", "u_yield": "u_y", "u_member": "u_m",
        "u_exempt": "u_E",
        # DNV-RP-C202
        "Z": "Z", "rho_a": "ρ_a", "rho_m": "ρ_m", "lambda_s": "λ_s", "lambda_s_tension": "λ_s",
        "gamma_m_tension": "γ_M", "u_shell": "u_s", "u_tension_side": "u_t",
        # AISC 360
        "D_over_t": "D/t", "phi": "φ", "u_compression": "u_N", "u_tension": "u_N",
        "u_bending": "u_M", "u_torsion": "u_T", "u_torsion_interaction": "u_iT",
    },
}  # fmt: skip

SYMBOLS = {
    name: Symbol(text.partition("_")[0], text.partition("_")[2], unit)
    for unit, names in _BY_UNIT.items()
    for name, text in names.items()
}
