namespace EpiGen.Cli.Commands;

/// <summary>One thing that the command line can do with a model.</summary>
internal abstract class Verb(string name, string summary)
{
    public string Name => name;

    public string Summary => summary;

    /// <summary>Its own options and arguments. Every verb also has the <see cref="CommonFlags"/>.</summary>
    public abstract IEnumerable<Symbol> Flags { get; }

    /// <summary>Arguments that its help shows after the verb's name.</summary>
    public abstract IEnumerable<string> Examples { get; }

    public virtual IReadOnlyList<OutputFormat> Formats => [OutputFormat.Text, OutputFormat.Csv, OutputFormat.Json];

    /// <summary>
    /// The extensions for which <c>--out</c> is a picture, written by <see cref="VerbContext.WritePicture"/>.
    /// The results then go to standard output.
    /// </summary>
    public virtual IReadOnlyList<string> PictureExtensions => [];

    /// <summary>
    /// Does the work. Bad input is a <see cref="ModelException"/>, a failure a <see cref="ComputationException"/>.
    /// </summary>
    public abstract void Run(VerbContext context);
}
