using EpiGen;

// dotnet run -- simulate --until 150
// dotnet run -- analyze --set Beta=0.3 --set "Infectious=fixed(5)"
// dotnet run -- report --out report.html
return ModelApp.Run<Models.Seir>(args);
