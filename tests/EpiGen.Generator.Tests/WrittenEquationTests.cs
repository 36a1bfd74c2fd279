using System.Xml.Linq;
using EpiGen.Contract;

namespace EpiGen.Generator.Tests;

public sealed class WrittenEquationTests
{
    static readonly ModelInfo[] Models =
    [
        .. typeof(Build).Assembly.GetTypes().Where(type => type.IsAssignableTo(typeof(IModel)))
            .Where(type => type.Namespace == "Gallery" || type.Name is "Delays" or "Regions" or "Splits" or "Weights")
            .OrderBy(type => type.Name, StringComparer.Ordinal)
            .Select(type => ((IModel)Activator.CreateInstance(type)!).Info),
    ];

    [Fact]
    public void Text_matches_its_snapshot() => Snapshot.Match("Equations", Listing(Models, equation => equation.Text));

    [Fact]
    public void Latex_matches_its_snapshot() => Snapshot.Match("Latex", Listing(
        Models.Where(model => model.Name is "AgeGroups" or "InfectionAgeSir" or "Interventions" or "StagedSeirs"),
        equation => equation.Latex));

    [Fact]
    public void The_documentation_of_a_model_has_its_summary_and_its_equations()
    {
        Build build = new(Build.GallerySource("Interventions"));
        XElement member = XElement.Parse(build.Output.GetTypeByMetadataName("Gallery.Interventions")!
            .GetDocumentationCommentXml(cancellationToken: TestContext.Current.CancellationToken)!);
        Assert.StartsWith("Seasons", member.Element("summary")!.Value, StringComparison.Ordinal);
        Assert.Equal(
            ((IModel)new Gallery.Interventions()).Info.Equations.Select(equation => equation.Text),
            member.Element("remarks")!.Value.Split('\n',
                StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries));
    }

    static string Listing(IEnumerable<ModelInfo> models, Func<Equation, string> notation) => string.Join("\n",
        models.Select(model =>
            $"{model.Name}\n{string.Concat(model.Equations.Select(line => $"    {notation(line)}\n"))}"));
}
