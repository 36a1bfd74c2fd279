using System.Collections.Frozen;

namespace EpiGen.Cli.Report;

/// <summary>The characters that LaTeX commands stand for.</summary>
internal static class MathSymbols
{
    public static readonly FrozenDictionary<string, string> Letters = Read("""
        alpha α beta β gamma γ delta δ epsilon ϵ varepsilon ε zeta ζ eta η theta θ vartheta ϑ iota ι kappa κ lambda λ
        mu μ nu ν xi ξ pi π rho ρ sigma σ tau τ upsilon υ phi ϕ varphi φ chi χ psi ψ omega ω ell ℓ partial ∂
        Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Upsilon Υ Phi Φ Psi Ψ Omega Ω
        """);

    public static readonly FrozenDictionary<string, string> Operators = Read("""
        cdot ⋅ times × pm ± le ≤ leq ≤ ge ≥ geq ≥ ne ≠ neq ≠ sim ∼ approx ≈ propto ∝ in ∈ to → rightarrow → leftarrow ←
        mapsto ↦ land ∧ wedge ∧ lor ∨ vee ∨ lnot ¬ neg ¬ sum ∑ prod ∏ int ∫ infty ∞ ldots … dots … cdots ⋯ ast ∗ prime ′
        mid | vert | lvert | rvert | lfloor ⌊ rfloor ⌋ lceil ⌈ rceil ⌉ bmod mod colon : { { } } % % # # & & _ _ $ $
        """);

    public static readonly FrozenDictionary<string, string> Accents = Read("dot ˙ bar ¯ overline ¯ hat ^ tilde ~");

    /// <summary>Widths in em.</summary>
    public static readonly FrozenDictionary<string, string> Spaces = Read(", 0.17 : 0.22 ; 0.28 ! 0 quad 1 qquad 2");

    public static readonly FrozenSet<string> Functions =
        "exp ln log sin cos tan sinh cosh tanh arcsin arccos arctan min max Pr".Split(' ').ToFrozenSet();

    static FrozenDictionary<string, string> Read(string pairs) =>
        pairs.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Chunk(2)
            .ToFrozenDictionary(pair => pair[0], pair => pair[1]);
}
