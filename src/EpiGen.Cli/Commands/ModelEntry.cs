using System.Reflection;

namespace EpiGen.Cli.Commands;

/// <summary>A model of the app. It is made only when it is wanted, so that a broken one harms no other.</summary>
internal sealed class ModelEntry(string name, Func<IModel> create)
{
    public string Name => name;

    /// <summary>Such as <c>fox-rabies</c>.</summary>
    public string CommandName { get; } = JsonNamingPolicy.KebabCaseLower.ConvertName(name);

    public IModel Create()
    {
        try
        {
            return create();
        }
        catch (TargetInvocationException wrapped) when (wrapped.InnerException is { } failure)
        {
            throw new ModelException($"{name} could not be created: {failure.Message}", failure);
        }
    }

    /// <summary>The line that the list of models shows.</summary>
    public string? Summarize()
    {
        try
        {
            return Create().Info.Summary;
        }
        catch (ModelException failure)
        {
            return failure.Message;
        }
    }
}
