using Redoubt.Bench.Families;
using Redoubt.Formats;

if (args is not ["generate", string name, string file])
    return 2;
ProblemFile.Save(Family.Generate(name), file);
return 0;
