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
        "r_large": "r_max", "L_theta": "L_θ", "l_R": "l", "l_ef": "l_ef", "l_eo": "l_eo",
        "e_R": "e", "z_0": "z_0", "z_t": "z_t", "r_0": "r_0", "r_f": "r_f",
    },
    "mm²": {"Ag": "A_g", "Ae": "A_e", "A_R": "A_R", "A_min": "A_min"},
    "mm³": {"S": "S", "Zp": "Z", "C": "C"},
    "mm⁴": {"I": "I", "I_own": "I_s", "I_R": "I", "I_x": "I_x", "I_xh": "I_xh", "I_h": "I_h"},
    "kN": {"N": "N", "V": "V", "Pn": "P_n", "Pt": "P_n", "Vn": "V_n", "N_p": "N_p", "V_w": "V_w"},
    "kN·m": {"M": "M", "T": "T", "Mn": "M_n", "Tn": "T_n", "M_w": "M_w"},
    "MPa": {
        "fy": "f_y", "E": "E", "p": "p", "p_i": "p_i", "q_w": "q_w",
        # EN 1993-1-6
        "sigma_N": "σ_N", "sigma_M": "σ_M", "sigma_euler": "σ_E", "sigma_t_Ed": "σ_t,Ed",
        "sigma_eq_Ed": "σ_eq,Ed",
        "sigma_x_Ed": "σ_x,Ed", "sigma_x_cr": "σ_x,cr", "sigma_x_Rd": "σ_x,Rd",
        "sigma_theta_cr": "σ_θ,cr", "sigma_theta_Rd": "σ_θ,Rd",
        "tau_Ed": "τ_Ed", "tau_cr": "τ_cr", "tau_Rd": "τ_Rd", "sigma_theta": "σ_θ",
        "sigma_c_Ed": "σ_c,Ed", "sigma_xM_Rd": "σ_xM,Rd", "sigma_oval": "σ_o", "f_T": "f_T",
        "sigma_theta_pe": "σ_θ,e", "sigma_xpe_Rd": "σ_xe,Rd", "sigma_x_foot": "σ_xp,Ed",
        "sigma_theta_pp": "σ_θ,p", "sigma_xpp_Rd": "σ_xp,Rd", "sigma_general": "σ_θ,R",
        "sigma_theta_cr_bare": "σ_θ,L", "sigma_theta_cr_bay": "σ_θ,l",
        # DNV-RP-C202
        "sigma_a": "σ_a", "sigma_m": "σ_m", "sigma_h": "σ_h", "tau": "τ", "f_plate": "f_0",
        "fEa": "f_Ea", "fEm": "f_Em", "fEh": "f_Eh", "fEtau": "f_Eτ", "sigma_j": "σ_j",
        "fks": "f_ks", "sigma_j_tension": "σ_j", "fks_tension": "f_ks", "fE": "f_E",
        "fak": "f_ak", "fkc": "f_kc", "sigma_h_column": "σ_h,c", "sigma_p": "σ_p", "f_r": "f_r",
        "sigma_h_tension": "σ_h,t", "sigma_h_mean": "σ_h,0", "sigma_hR": "σ_hR",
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
        "u_exempt": "u_E", "u_together": "u_xθ", "u_no_meridional": "u_θτ", "u_no_hoop": "u_xτ",
        "C_xM": "C_xM", "lambda_xM": "λ_xM", "chi_xM": "χ_xM", "k_w": "k_w", "u_ovalling": "u_o",
        "u_unpressurised": "u_x0", "alpha_xpe": "α_xpe", "lambda_xpep": "λ_p", "chi_xpe": "χ_xe",
        "lambda_xpp": "λ", "alpha_xpp": "α_xpp", "lambda_xppp": "λ_p", "chi_xpp": "χ",
        "chi_foot": "χ_xp", "u_elephant_foot": "u_p", "omega_theta": "ω", "n_R": "n_R",
        "omega_theta_bay": "ω_l", "C_theta_bay": "C_θ,l", "C_theta_s_bay": "C_θs,l", "waves": "n",
        # DNV-RP-C202
        "Z": "Z", "rho_a": "ρ_a", "rho_m": "ρ_m", "lambda_s": "λ_s", "lambda_s_tension": "λ_s",
        "gamma_m_tension": "γ_M", "u_shell": "u_s", "u_tension_side": "u_t", "u_ring": "u_R",
        "gamma_a": "γ_M,a", "gamma_b": "γ_M,m", "beta_R": "β", "alpha_R": "α", "zeta": "ζ",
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
