namespace EpiGen.Cli.Fitting;

/// <summary>A fit as a table, as sentences and as JSON.</summary>
internal static class FitOutput
{
    /// <summary>The estimates, then R0 unless it is one of them.</summary>
    public static Table Estimates(FitResult<IModel> fit) => new Table("name", "value", "lower", "upper").With(
        fit.Estimates.Append(fit.R0).OfType<Estimate>().DistinctBy(estimate => estimate.Name),
        estimate => [estimate.Name, estimate.Value, estimate.Lower, estimate.Upper]);

    /// <summary>What was fitted and how well, without the warnings.</summary>
    public static IEnumerable<string> Sentences(FitResult<IModel> fit) =>
    [
        $"The intervals are 95% profile-likelihood intervals under {EnumText.Of(fit.Noise)} noise.",
        .. fit.Series.Select(curve => Sentence(curve, fit.Noise)),
        $"Log-likelihood {NumberText.Short(fit.LogLikelihood)}, AIC {NumberText.Short(fit.Aic)}. "
            + (fit.Converged ? "The search converged." : "The search did not converge."),
    ];

    public static void WriteText(TextWriter writer, FitResult<IModel> fit)
    {
        Estimates(fit).WriteText(writer);
        writer.WriteLine();
        Sentences(fit).Select(PlainText.Printable).ForEach(writer.WriteLine);
    }

    public static void WriteJson(Utf8JsonWriter json, FitResult<IModel> fit, DateTime? origin)
    {
        json.Object("estimates", fit.Estimates, all => all.ForEach(each => WriteEstimate(json, each.Name, each)));
        WriteEstimate(json, "r0", fit.R0);
        json.Put(("logLikelihood", fit.LogLikelihood), ("aic", fit.Aic), ("converged", fit.Converged));
        json.WriteStrings("warnings", fit.Warnings);
        json.Put(("noise", EnumText.Of(fit.Noise)), ("origin", origin is { } date ? Calendar.Format(date) : null));
        json.WriteObjects("series", fit.Series, curve =>
        {
            json.Put(("column", curve.Observations.Name), ("member", curve.Observations.Member));
            json.Put(("period", curve.Period), (NoiseParameterOf(fit.Noise), curve.NoiseParameter));
            json.WriteDoubles("times", [.. curve.Times]);
            json.WriteDoubles("observed", [.. curve.Observed]);
            json.WriteDoubles("fitted", [.. curve.Fitted]);
        });
    }

    static string Sentence(FittedSeries curve, Noise noise) =>
        $"{curve.Observations.Name}: {curve.Times.Count} values of {curve.Observations.Member}"
        + (curve.Period is < double.PositiveInfinity and double period
            ? $", each counted over a period of {NumberText.Short(period)}"
            : "")
        + (curve.NoiseParameter is { } value ? $", with {NoiseParameterOf(noise)} {NumberText.Short(value, 4)}." : ".");

    static string NoiseParameterOf(Noise noise) => noise == Noise.Normal ? "sd" : "dispersion";

    static void WriteEstimate(Utf8JsonWriter json, string name, Estimate? estimate) => json.Object(
        name, estimate, known => json.Put(("value", known.Value), ("lower", known.Lower), ("upper", known.Upper)));
}
