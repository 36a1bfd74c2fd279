using System.Text.Json;
using EpiGen.Cli.Data;
using EpiGen.Cli.Output;

namespace EpiGen.Cli.Fitting;

/// <summary>A fit as a table, as sentences and as JSON.</summary>
internal static class FitOutput
{
    /// <summary>The estimates, then R0 unless it is one of them.</summary>
    public static Table Estimates(FitResult<IModel> fit)
    {
        Table table = new("name", "value", "lower", "upper");
        foreach (Estimate estimate in fit.Estimates.Append(fit.R0).OfType<Estimate>().DistinctBy(estimate => estimate.Name))
        {
            table.Add(estimate.Name, estimate.Value, estimate.Lower, estimate.Upper);
        }

        return table;
    }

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
        foreach (string sentence in Sentences(fit))
        {
            writer.WriteLine(PlainText.Printable(sentence));
        }
    }

    public static void WriteJson(Utf8JsonWriter json, FitResult<IModel> fit, DateTime? origin)
    {
        json.WriteStartObject("estimates");
        foreach (Estimate estimate in fit.Estimates)
        {
            WriteEstimate(json, estimate.Name, estimate);
        }

        json.WriteEndObject();
        if (fit.R0 is { } r0)
        {
            WriteEstimate(json, "r0", r0);
        }

        json.WriteDouble("logLikelihood", fit.LogLikelihood);
        json.WriteDouble("aic", fit.Aic);
        json.WriteBoolean("converged", fit.Converged);
        json.WriteStrings("warnings", fit.Warnings);
        json.WriteString("noise", EnumText.Of(fit.Noise));
        ((Field)(origin is { } date ? Calendar.Format(date) : null)).WriteJson(json, "origin");
        json.WriteObjects("series", fit.Series, curve =>
        {
            json.WriteString("column", curve.Observations.Name);
            json.WriteString("member", curve.Observations.Member);
            ((Field)curve.Period).WriteJson(json, "period");
            ((Field)curve.NoiseParameter).WriteJson(json, NoiseParameterOf(fit.Noise));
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

    static void WriteEstimate(Utf8JsonWriter json, string name, Estimate estimate)
    {
        json.WriteStartObject(name);
        json.WriteDouble("value", estimate.Value);
        json.WriteDouble("lower", estimate.Lower);
        json.WriteDouble("upper", estimate.Upper);
        json.WriteEndObject();
    }
}
