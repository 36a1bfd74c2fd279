namespace EpiGen.Generator.Equations;

/// <summary>How tightly a formula holds together.</summary>
internal enum Tightness
{
    Or,
    And,
    Relation,
    Sum,

    /// <summary>A sum or product over an index, or an integral: it takes in all the factors to its right.</summary>
    Operator,
    Product,
    Power,
    Atom,
}

/// <summary>A piece of mathematics, as plain text and as LaTeX.</summary>
internal sealed record Formula(string Text, string Latex, Tightness Tightness = Tightness.Atom)
{
    // A longer exponent, in characters of LaTeX, is hard to read as a superscript.
    const int LongestExponent = 40;

    public static readonly Formula Zero = "0", One = "1";
    public static readonly Formula AtMost = new("≤", @"\le"), AtLeast = new("≥", @"\ge"), Unequal = new("≠", @"\ne");

    static readonly string[] TallCommands = [@"\frac", @"\sum", @"\prod", @"\int", @"\begin"];

    /// <summary>What it is the negative of, if it is written with a leading minus.</summary>
    Formula? Magnitude { get; init; }

    /// <summary>Its factors, if it is a product, so that a product of products has one fraction bar.</summary>
    (Formula[] Above, Formula[] Below)? Factors { get; init; }

    public static implicit operator Formula(string both) => new(both, both);

    public static Formula operator -(Formula value) => value.Magnitude ?? (value == Zero ? Zero
        : Of("−{0}", "-{0}", Tightness.Sum, value.Within(Tightness.Operator)) with { Magnitude = value });

    public static Formula operator +(Formula left, Formula right) => Sum([left, right]);

    public static Formula operator -(Formula left, Formula right) => Sum([left, -right]);

    public static Formula operator *(Formula left, Formula right) => Product([left, right], []);

    public static Formula operator /(Formula left, Formula right) => Product([left], [right]);

    /// <summary>Fills in a pattern for each notation. In LaTeX patterns, angle brackets stand for braces.</summary>
    public static Formula Of(string text, string latex, Tightness tightness, params Formula[] parts) => new(
        Fill(text, parts.Select(part => part.Text)),
        Fill(latex.Replace('<', '\u0001').Replace('>', '\u0002'), parts.Select(part => part.Latex))
            .Replace('\u0001', '{').Replace('\u0002', '}'),
        tightness);

    public static string Fill(string pattern, IEnumerable<string> parts) =>
        string.Format(CultureInfo.InvariantCulture, pattern, [.. parts]);

    public static Formula Join(Formula separator, IEnumerable<Formula> parts, Tightness tightness = Tightness.Relation)
    {
        Formula[] all = [.. parts];
        return all is [var only] ? only : new(
            string.Join(separator.Text, all.Select(part => part.Text)),
            string.Join(separator.Latex, all.Select(part => part.Latex)), tightness);
    }

    public static Formula Sum(IEnumerable<Formula> terms) => terms.Where(term => term != Zero).ToArray() switch
    {
        [] => Zero,
        [var only] => only,
        var all => Join("", all.Select((term, place) => place == 0 ? term
            : term.Magnitude is { } magnitude
                ? Of(" − {0}", " - {0}", Tightness.Sum, magnitude.Within(Tightness.Operator))
            : Of(" + {0}", " + {0}", Tightness.Sum, term.Text[0] == '−' ? term.Enclosed : term)), Tightness.Sum),
    };

    public static Formula Product(IEnumerable<Formula> factors) => Product([.. factors], []);

    public static Formula All(IEnumerable<Formula> conditions) =>
        Join(new(" and ", @" \text{ and } "), conditions.Select(each => each.Within(Tightness.And)), Tightness.And);

    public static Formula Derivative(Formula value, Formula variable, Tightness tightness) =>
        Of("d{0}/d{1}", @"\frac<d{0}><d{1}>", tightness, value, variable);

    /// <summary>The first of several values whose condition holds, or else the last.</summary>
    public static Formula Cases(IEnumerable<(Formula Value, Formula When)> cases, Formula otherwise) => Of(
        "{{{0}; {1} otherwise}}", @"\begin<cases> {0} \\ {1} & \text<otherwise> \end<cases>", Tightness.Atom,
        Join(new("; ", @" \\ "), cases.Select(arm =>
            Of("{0} if {1}", @"{0} & \text<if > {1}", Tightness.Relation, arm.Value, arm.When))),
        otherwise);

    public static Formula Integral(Formula limits, Formula integrand, Formula variable) =>
        Of("∫{0} {1} d{2}", @"\int{0} {1} \, d{2}", Tightness.Operator, limits, integrand.Within(Tightness.Operator),
            variable);

    public static Formula SumOver(Formula range, Formula term) =>
        term.Magnitude is { } magnitude ? -SumOver(range, magnitude)
        : Of("Σ_{0} {1}", @"\sum_<{0}> {1}", Tightness.Operator, range.AsScript, term.Within(Tightness.Operator));

    public static Formula ProductOver(Formula range, Formula factor) =>
        Of("Π_{0} {1}", @"\prod_<{0}> {1}", Tightness.Operator, range.AsScript, factor.Within(Tightness.Operator));

    /// <summary>1 where a condition holds, else 0.</summary>
    public static Formula Indicator(Formula condition) =>
        Of("1{{{0}}}", @"\mathbf<1>_<{0}>", Tightness.Atom, condition);

    public static Formula Exp(Formula exponent) => exponent.Latex.Length <= LongestExponent && !exponent.IsTall
        ? Of("exp({0})", "e^<{0}>", Tightness.Power, exponent)
        : new Formula("exp", @"\exp").Apply(exponent);

    Formula Enclosed => Of("({0})", IsTall ? @"\left({0}\right)" : "({0})", Tightness.Atom, this);

    Formula AsScript => Tightness == Tightness.Atom ? this : new($"({Text})", Latex);

    bool IsTall => TallCommands.Any(Latex.Contains);

    public Formula Within(Tightness least) => Tightness >= least ? this : Enclosed;

    public Formula Apply(params Formula[] arguments) =>
        Of("{0}{1}", "{0}{1}", Tightness.Atom, this, Join(", ", arguments).Enclosed);

    public Formula Is(Formula relation, Formula other) => Of(
        "{0} {1} {2}", "{0} {1} {2}", Tightness.Relation, Within(Tightness.Sum), relation, other.Within(Tightness.Sum));

    public Formula To(Formula exponent) => exponent.Text switch
    {
        "1" => this,
        var text => Of(text == "2" ? "{0}²" : text == "3" ? "{0}³" : "{0}^{1}", "{0}^<{1}>", Tightness.Power,
            Within(Tightness.Atom), exponent.AsScript),
    };

    static Formula Product(Formula[] multiplied, Formula[] divided)
    {
        (List<Formula> above, List<Formula> below, bool isNegative) = ([], [], false);
        Array.ForEach(multiplied, factor => Collect(factor, above, below));
        Array.ForEach(divided, factor => Collect(factor, below, above));
        below.RemoveAll(factor => factor != Zero && above.Remove(factor));
        Formula product = above.Contains(Zero) && below.Count == 0 ? Zero : (above, below) switch
        {
            ([], []) => One,
            ([var only], []) => only,
            _ => Fraction(above, below) with { Factors = ([.. above], [.. below]) },
        };
        return isNegative ? -product : product;

        void Collect(Formula factor, List<Formula> same, List<Formula> opposite)
        {
            isNegative ^= factor.Magnitude is not null;
            factor = factor.Magnitude ?? factor;
            same.AddRange(factor.Factors?.Above ?? (factor == One ? [] : [factor]));
            opposite.AddRange(factor.Factors?.Below ?? []);
        }
    }

    // One sum or integral goes last, where it needs no parentheses.
    static Formula Fraction(List<Formula> above, List<Formula> below)
    {
        if (above.Where(factor => factor.Tightness == Tightness.Operator).ToArray() is [var last] && above.Count > 1)
        {
            return Of("{0}·{1}", @"{0} \, {1}", Tightness.Operator,
                Product([.. above.Where(factor => factor != last)], [.. below]).Within(Tightness.Product), last);
        }

        (Formula top, Formula bottom) = (Row(above), Row(below));
        return below.Count == 0 ? top : new(
            $"{top.Within(Tightness.Product).Text}/{bottom.Within(Tightness.Power).Text}",
            $@"\frac{{{top.Latex}}}{{{bottom.Latex}}}", Tightness.Product);
    }

    static Formula Row(List<Formula> factors)
    {
        Formula[] powers =
        [
            .. factors.GroupBy(factor => factor.Text).Select(same => same.First().To(Literals.Number(same.Count())))
                .OrderBy(factor => !char.IsDigit(factor.Latex[0])),
        ];
        return powers.Length <= 1 ? powers.FirstOrDefault() ?? One : Join("", powers
            .Select(factor => factor.Within(Tightness.Product))
            .Select((factor, place) => place == 0 ? factor
                : Of("·{0}", char.IsDigit(factor.Latex[0]) ? @" \cdot {0}" : @" \, {0}", Tightness.Atom, factor)),
            Tightness.Product);
    }
}
