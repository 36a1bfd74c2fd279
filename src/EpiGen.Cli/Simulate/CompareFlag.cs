namespace EpiGen.Cli.Simulate;

/// <summary>A model with a name for legends.</summary>
internal sealed record Scenario(string Label, IModel Model)
{
    public LabelledRun Run(double[] times, VerbContext context)
    {
        Trajectory run = new RunDriver(Model, context.Options).Record(times, context.Cancellation);
        run.Warnings.ForEach(warning => context.Warn($"{Label}: {warning}"));
        return new(Label, run);
    }
}

/// <summary>The flag that adds scenarios to a picture.</summary>
internal sealed class CompareFlag
{
    const string Exponential = "exponential";

    public Option<string[]> Option { get; } = Flag.Repeated(
        "--compare",
        "scenario",
        "Overlay a scenario: settings such as \"Lockdown: Beta=0.3 Tau=4\", a parameter file, "
        + $"or '{Exponential}' for exponential stays.");

    /// <summary>The model itself, then its variants.</summary>
    public Scenario[] Read(VerbContext context, IModel model)
    {
        string[] texts = context.Values(Option);
        return texts.Length < Ink.DashCount
            ? [new(model.Info.Name, model), .. texts.Select(text => Parse(context, model, text.Trim()))]
            : throw new ModelException(
                $"A figure tells apart at most {Ink.DashCount - 1} scenarios besides the model. Use sweep for more.");
    }

    static Scenario Parse(VerbContext context, IModel model, string text)
    {
        // A label ends at ": ", which neither a series nor a Windows path has before its first equals sign.
        int colon = text.IndexOf(": ", StringComparison.Ordinal);
        (string? label, string change) = colon > 0 && !text[..colon].Contains('=')
            ? (text[..colon], text[(colon + 2)..].Trim())
            : (null, text);
        var settings = new ModelSettings(context.ReadOptions);
        if (change.Equals(Exponential, StringComparison.OrdinalIgnoreCase))
        {
            return new(label ?? "Exponential stays", WithExponentialStays(model));
        }

        if (change.EndsWith(".json", StringComparison.OrdinalIgnoreCase))
        {
            Setting[] saved = ParameterFile.Read(change, model.Info, context.ReadOptions);
            return new(label ?? Path.GetFileNameWithoutExtension(change), settings.Apply(model, saved));
        }

        return change.Contains('=')
            ? new(label ?? change, settings.Apply(model, SplitSettings(change).Select(Setting.Parse)))
            : throw new ModelException(
                $"'{text}' is not a scenario. Give settings such as Beta=0.3, a .json file, or '{Exponential}'.");
    }

    // Values hold commas too, so a setting begins at the last separator before each further equals sign.
    static IEnumerable<string> SplitSettings(string text)
    {
        (int start, int separator, bool hasEquals) = (0, -1, false);
        foreach (int index in ArgumentText.OutsideBrackets(text))
        {
            if (text[index] is ',' or ';' or ' ' && text.AsSpan(index).TrimStart() is not ['=', ..])
            {
                separator = index;
            }
            else if (text[index] == '=')
            {
                if (hasEquals && separator > start)
                {
                    yield return text[start..separator].TrimEnd(',', ';', ' ');
                    start = separator + 1;
                }

                hasEquals = true;
            }
        }

        yield return text[start..];
    }

    static IModel WithExponentialStays(IModel model)
    {
        IModel changed = model;
        foreach ((int member, ModelMember _) in model.Info.Members.Index().Where(each => each.Item.IsSettable))
        {
            changed = model.GetValue(member) switch
            {
                Sojourn sojourn when Memoryless(sojourn) != sojourn => changed.WithValue(member, Memoryless(sojourn)),
                Sojourn[] sojourns => changed.WithValue(member, Array.ConvertAll(sojourns, Memoryless)),
                _ => changed,
            };
        }

        return !ReferenceEquals(changed, model)
            ? changed
            : throw new ModelException(
                $"No parameter of {model.Info.Name} is a waiting time that could be made exponential. "
                + "Compare by settings instead.");
    }

    static Sojourn Memoryless(Sojourn sojourn) =>
        !sojourn.IsExponential(out _) && double.IsFinite(sojourn.Mean) ? Sojourn.Exponential(sojourn.Mean) : sojourn;
}
