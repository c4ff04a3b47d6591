// `npm start`: the weather example, or with arguments, the table pipeline on a file.
await import(process.argv.length > 2 ? './prepare.js' : './weather.js');
