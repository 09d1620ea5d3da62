using Radio.Cli;
using Radio.Link.Hosting;

return EntryPoint.Start(() => Tool.Run(args));
