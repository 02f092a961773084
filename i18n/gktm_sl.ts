<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE TS>
<TS version="2.1" language="sl" sourcelanguage="en">
  <context>
    <name>gktm</name>
    <message>
      <source>The letter S is ambiguous: north (sever) in Slovene, south in English. Write N for north or J for south, or give both letters.</source>
      <translation>Črka S je dvoumna: v slovenščini pomeni sever, v angleščini jug (south). Za sever napišite N, za jug J, ali pa navedite obe črki.</translation>
    </message>
    <message>
      <source>The two compass letters name the same axis.</source>
      <translation>Črki za strani neba označujeta isto os.</translation>
    </message>
    <message>
      <source>{text} is not an angle.</source>
      <translation>{text} ni kot.</translation>
    </message>
    <message>
      <source>Left out with it: {files}.</source>
      <translation>Izpuščeno je tudi: {files}.</translation>
    </message>
    <message>
      <source>{old} is written as {new}.</source>
      <translation>{old} je zapisana kot {new}.</translation>
    </message>
    <message>
      <source>{file} names another CRS, {crs}, and is ignored.</source>
      <translation>{file} navaja drug koordinatni sistem, {crs}, in ni upoštevana.</translation>
    </message>
    <message>
      <source>{file} names {crs}, but is ignored: it may be another file's.</source>
      <translation>{file} navaja {crs}, vendar ni upoštevana: morda pripada drugi datoteki.</translation>
    </message>
    <message>
      <source>It has no CRS of its own, so {crs} is taken from {file}.</source>
      <translation>Nima svojega koordinatnega sistema, zato je {crs} prevzet iz datoteke {file}.</translation>
    </message>
    <message>
      <source>Written with its dataset</source>
      <translation>Zapisano s svojim podatkovnim nizom</translation>
    </message>
    <message>
      <source>Input</source>
      <translation>Vhod</translation>
    </message>
    <message>
      <source>Output</source>
      <translation>Izhod</translation>
    </message>
    <message>
      <source>Conversion of a folder</source>
      <translation>Pretvorba mape</translation>
    </message>
    <message>
      <source>there is no such folder.</source>
      <translation>te mape ni.</translation>
    </message>
    <message>
      <source>the output must be a new or an empty folder.</source>
      <translation>izhod mora biti nova ali prazna mapa.</translation>
    </message>
    <message>
      <source>It holds {names}.</source>
      <translation>Vsebuje {names}.</translation>
    </message>
    <message>
      <source>The hidden {name} is the unfinished work of another run of gktm. Delete it if that run has ended.</source>
      <translation>Skrita mapa {name} je nedokončano delo drugega zagona gktm. Izbrišite jo, če se je ta zagon končal.</translation>
    </message>
    <message>
      <source>it exists, and is not a report. Choose a name ending in .html.</source>
      <translation>datoteka že obstaja in ni poročilo. Izberite ime s končnico .html.</translation>
    </message>
    <message>
      <source>The output {path} is inside the input folder. Choose another output.</source>
      <translation>Izhod {path} je znotraj vhoda. Izberite drugega.</translation>
    </message>
    <message>
      <source>Folder</source>
      <translation>Mapa</translation>
    </message>
    <message>
      <source>Link to a folder</source>
      <translation>Povezava na mapo</translation>
    </message>
    <message>
      <source>Links to folders are not followed.</source>
      <translation>Povezave na mape se ne upoštevajo.</translation>
    </message>
    <message>
      <source>Unreadable</source>
      <translation>Neberljivo</translation>
    </message>
    <message>
      <source>Left out as outdated or needless: {files}.</source>
      <translation>Izpuščeno kot zastarelo ali nepotrebno: {files}.</translation>
    </message>
    <message>
      <source>These files could not follow it, and are left out: {files}.</source>
      <translation>Teh spremljajočih datotek ni bilo mogoče prenesti, zato so izpuščene: {files}.</translation>
    </message>
    <message>
      <source>This format needs QGIS: use gktm:convertfile or gktm:convertfolder there.</source>
      <translation>Ta format potrebuje QGIS: tam uporabite gktm:convertfile ali gktm:convertfolder.</translation>
    </message>
    <message>
      <source>No .prj file is written, because a shapefile of the same name would read it too.</source>
      <translation>Datoteka .prj ni zapisana, ker bi jo brala tudi datoteka SHP z istim imenom.</translation>
    </message>
    <message>
      <source>Not converted.</source>
      <translation>Ni pretvorjeno.</translation>
    </message>
    <message>
      <source>It is in the target system already, and is copied.</source>
      <translation>Podatki so že v ciljnem sistemu, zato so kopirani.</translation>
    </message>
    <message>
      <source>The file keeps its format, so the output's name must end in {ending}. For another format, use gktm:reproject or gktm:reprojectraster.</source>
      <translation>Datoteka ohrani svoj format, zato se mora ime izhoda končati z {ending}. Za drug format uporabite gktm:reproject ali gktm:reprojectraster.</translation>
    </message>
    <message>
      <source>Coordinates must be numbers, or arrays of one shape: {cause}</source>
      <translation>Koordinate morajo biti števila ali polja enake oblike: {cause}</translation>
    </message>
    <message>
      <source>Stopped, because OUTSIDE_ZONE is fail.</source>
      <translation>Ustavljeno, ker ima OUTSIDE_ZONE vrednost fail.</translation>
    </message>
    <message>
      <source>No feature could be converted.</source>
      <translation>Nobenega elementa ni bilo mogoče pretvoriti.</translation>
    </message>
    <message>
      <source>The height models do not hold there.</source>
      <translation>Višinska modela tam ne veljata.</translation>
    </message>
    <message>
      <source>{place} has no height: it lies outside the height grids, which cover 13° to 17° east and 45° to 47° north.</source>
      <translation>Točka {place} nima višine: leži zunaj višinskih mrež, ki segata od 13° do 17° vzhodno in od 45° do 47° severno.</translation>
    </message>
    <message>
      <source>{place} lies outside Slovenia, where the height models do not hold.</source>
      <translation>Točka {place} leži zunaj Slovenije, kjer višinska modela ne veljata.</translation>
    </message>
    <message>
      <source>{place} lies {metres} m outside the 3°15′ zone.</source>
      <translation>Točka {place} leži {metres} m zunaj cone širine 3°15′.</translation>
    </message>
    <message>
      <source>{place} lies {metres} m outside the area from 45.40° to 46.90° north.</source>
      <translation>Točka {place} leži {metres} m zunaj območja od 45,40° do 46,90° severne širine.</translation>
    </message>
    <message>
      <source>{place} is not a pair of finite numbers.</source>
      <translation>{place} ni par končnih števil.</translation>
    </message>
    <message>
      <source>{place} lies outside the datum model.</source>
      <translation>Točka {place} leži zunaj modela transformacije.</translation>
    </message>
    <message>
      <source>{place} is beyond the projection's domain: 6° from the meridian, 84° of latitude.</source>
      <translation>Točka {place} je zunaj območja veljavnosti projekcije: 6° od srednjega meridiana, 84° geografske širine.</translation>
    </message>
    <message>
      <source>There are no heights (Z), so none was converted.</source>
      <translation>Višin (Z) ni, zato nobena ni bila pretvorjena.</translation>
    </message>
    <message>
      <source>Every height (Z) is 0. If that means “no height”, the new ones are wrong.</source>
      <translation>Vse višine (Z) so 0. Če to pomeni »brez višine«, so nove višine napačne.</translation>
    </message>
    <message>
      <source>The heights stay ellipsoidal, about 46 m more than above the sea, and the output's CRS does not say so. To convert them, choose the target heights (TARGET_HEIGHT).</source>
      <translation>Višine ostanejo elipsoidne, približno 46 m večje od nadmorskih, koordinatni sistem rezultata pa tega ne pove. Za pretvorbo izberite ciljne višine (TARGET_HEIGHT).</translation>
    </message>
    <message>
      <source>The CRS gives the heights as {heights}, but they are read as {system}, as you chose.</source>
      <translation>Po koordinatnem sistemu so višine {heights}, po vaši izbiri pa se berejo kot {system}.</translation>
    </message>
    <message>
      <source>The CRS gives the heights as {name}, which is none of Slovenia's height systems.</source>
      <translation>Po koordinatnem sistemu so višine {name}, kar ni noben od slovenskih višinskih sistemov.</translation>
    </message>
    <message>
      <source>No CRS says which height system the heights are in.</source>
      <translation>Noben koordinatni sistem ne pove, v katerem višinskem sistemu so višine.</translation>
    </message>
    <message>
      <source>If you know it, choose it as the source heights (SOURCE_HEIGHT): {keys}.</source>
      <translation>Če ga poznate, ga izberite kot izvorne višine (SOURCE_HEIGHT): {keys}.</translation>
    </message>
    <message>
      <source>These attributes look like heights, and are not converted: {names}. gktm_height converts one in the field calculator.</source>
      <translation>Ti atributi so videti kot višine in se ne pretvorijo: {names}. V kalkulatorju polj jih pretvori gktm_height.</translation>
    </message>
    <message>
      <source>Labels are placed by the fields {names}, which are not converted. gktm:reproject and gktm:convertproject move hand-placed labels.</source>
      <translation>Oznake so postavljene po poljih {names}, ki niso pretvorjena. Ročno postavljene oznake premakneta gktm:reproject in gktm:convertproject.</translation>
    </message>
    <message>
      <source>It has no CRS. Say which system data without one is in (UNLABELLED).</source>
      <translation>Nima koordinatnega sistema. Povejte, v katerem sistemu so podatki brez njega (UNLABELLED).</translation>
    </message>
    <message>
      <source>It has no CRS, and is read as “{system}”, as you chose.</source>
      <translation>Nima koordinatnega sistema in se po vaši izbiri bere kot »{system}«.</translation>
    </message>
    <message>
      <source>The fields {names} repeat the features' old coordinates, and are not converted. Calculate them again; for points, gktm:addcoordinates does that.</source>
      <translation>Polja {names} ponavljajo stare koordinate elementov in niso pretvorjena. Izračunajte jih znova; za točke to naredi gktm:addcoordinates.</translation>
    </message>
    <message>
      <source>The CRS {crs} has the ellipsoid and parameters of “{system}”.</source>
      <translation>Koordinatni sistem {crs} ima elipsoid in parametre sistema »{system}«.</translation>
    </message>
    <message>
      <source>The CRS {crs} is none of Slovenia's systems.</source>
      <translation>Koordinatni sistem {crs} ni nobeden od slovenskih.</translation>
    </message>
    <message>
      <source>The layer has no CRS.</source>
      <translation>Sloj nima koordinatnega sistema.</translation>
    </message>
    <message>
      <source>The CRS {crs} is in a worldwide frame (ITRF), but its numbers are read as D96. The result lies about 1 m north-east of the true D96 position: 1.04 m for coordinates of 2027, and 2.6 cm more with each later year. If that matters, first transform the data to ETRS89 at its epoch.</source>
      <translation>Koordinatni sistem {crs} je v svetovnem sestavu (ITRF), števila pa so prebrana kot D96. Rezultat leži približno 1 m severovzhodno od pravega položaja v D96: 1,04 m za koordinate iz leta 2027 in vsako naslednje leto 2,6 cm več. Če je to pomembno, podatke najprej transformirajte v ETRS89 za njihovo epoho.</translation>
    </message>
    <message>
      <source>The layer's CRS is {crs}, but it is read as “{system}”, as you chose.</source>
      <translation>Koordinatni sistem sloja je {crs}, po vaši izbiri pa se sloj bere kot »{system}«.</translation>
    </message>
    <message>
      <source>If you know which system its numbers are in, choose it as the source system (SOURCE): {keys}.</source>
      <translation>Če veste, v katerem sistemu so njegova števila, ga izberite kot izvorni sistem (SOURCE): {keys}.</translation>
    </message>
    <message>
      <source>If this CRS is right, first reproject the layer to EPSG:4326 with QGIS.</source>
      <translation>Če je ta koordinatni sistem pravilen, sloj najprej s QGIS preprojicirajte v EPSG:4326.</translation>
    </message>
    <message>
      <source>{thing} lies at east {east}, north {north}, far from Slovenia.</source>
      <translation>{thing} leži pri vzhodu {east} in severu {north}, daleč od Slovenije.</translation>
    </message>
    <message>
      <source>For a vector layer, use “Swap east and north” (SWAP_AXES) in gktm:reproject.</source>
      <translation>Pri vektorskem sloju uporabite »Zamenjaj vzhod in sever« (SWAP_AXES) v gktm:reproject.</translation>
    </message>
    <message>
      <source>Choose the system that the numbers are really in (SOURCE).</source>
      <translation>Izberite sistem, v katerem so števila v resnici (SOURCE).</translation>
    </message>
    <message>
      <source>The numbers are not in “{declared}” but in “{found}”, and were read as that.</source>
      <translation>Števila niso v sistemu »{declared}«, temveč v sistemu »{found}«, in so tako tudi prebrana.</translation>
    </message>
    <message>
      <source>UTM zone 33N has such numbers too, for places about 1 km away. gktm does not convert UTM.</source>
      <translation>Takšna števila ima tudi UTM, cona 33N, in sicer za kraje približno 1 km stran. gktm koordinat UTM ne pretvarja.</translation>
    </message>
    <message>
      <source>The numbers look like “{system}”.</source>
      <translation>Števila so videti kot »{system}«.</translation>
    </message>
    <message>
      <source>Longitude and latitude look swapped.</source>
      <translation>Geografska dolžina in širina sta videti zamenjani.</translation>
    </message>
    <message>
      <source>East and north look swapped.</source>
      <translation>Vzhod in sever sta videti zamenjana.</translation>
    </message>
    <message>
      <source>The numbers look like metres, but “{system}” is in degrees.</source>
      <translation>Števila so videti kot metri, sistem »{system}« pa je v stopinjah.</translation>
    </message>
    <message>
      <source>The numbers look like degrees, but “{system}” is in metres.</source>
      <translation>Števila so videti kot stopinje, sistem »{system}« pa je v metrih.</translation>
    </message>
    <message>
      <source>The numbers do not fit “{system}”; they could be “{other}” or a foreign system.</source>
      <translation>Števila ne ustrezajo sistemu »{system}«; lahko so v sistemu »{other}« ali v tujem sistemu.</translation>
    </message>
    <message>
      <source>Georeferenced PDF</source>
      <translation>Georeferenciran PDF</translation>
    </message>
    <message>
      <source>It holds the old position of a map. Export it anew, or convert it to .tif with gktm:reprojectraster.</source>
      <translation>Vsebuje stari položaj karte. Izvozite jo znova ali jo z gktm:reprojectraster pretvorite v .tif.</translation>
    </message>
    <message>
      <source>May hold coordinates</source>
      <translation>Morda vsebuje koordinate</translation>
    </message>
    <message>
      <source>Some of its numbers look like coordinates. They are not converted.</source>
      <translation>Nekatera števila v njej so videti kot koordinate. Niso pretvorjena.</translation>
    </message>
    <message>
      <source>Text with coordinates</source>
      <translation>Besedilo s koordinatami</translation>
    </message>
    <message>
      <source>This file seems to contain coordinates, but gktm does not know its format. If it is a list, convert it with gktm:convertfile.</source>
      <translation>Videti je, da datoteka vsebuje koordinate, vendar gktm ne pozna njenega zapisa. Če je seznam, jo pretvorite z gktm:convertfile.</translation>
    </message>
    <message>
      <source>Its numbers look like coordinates, but the names of its columns do not. If it is a list, convert it with gktm:convertfile.</source>
      <translation>Števila so videti kot koordinate, imena stolpcev pa tega ne kažejo. Če je seznam, uporabite gktm:convertfile.</translation>
    </message>
    <message>
      <source>A list does not say which system it is in. Choose the source system (SOURCE): {keys}.</source>
      <translation>Seznam ne pove, v katerem sistemu je. Izberite izvorni sistem (SOURCE): {keys}.</translation>
    </message>
    <message>
      <source>To choose how it is read, convert it alone with gktm:convertfile.</source>
      <translation>Če želite izbrati način branja, datoteko pretvorite posebej z gktm:convertfile.</translation>
    </message>
    <message>
      <source>The .prj file beside {path} names another CRS. Delete it, or rename the list.</source>
      <translation>Datoteka .prj ob {path} navaja drug koordinatni sistem. Izbrišite jo ali preimenujte seznam.</translation>
    </message>
    <message>
      <source>Coordinate list</source>
      <translation>Seznam koordinat</translation>
    </message>
    <message>
      <source>No geodata</source>
      <translation>Niso prostorski podatki</translation>
    </message>
    <message>
      <source>It is copied as it is, so any CRS or position in it is still the old one.</source>
      <translation>Kopirana je nespremenjena, zato sta morebitni koordinatni sistem in položaj v njej še stara.</translation>
    </message>
    <message>
      <source>Style, metadata or CRS</source>
      <translation>Slog, metapodatki ali koordinatni sistem</translation>
    </message>
    <message>
      <source>DXF drawing</source>
      <translation>Risba DXF</translation>
    </message>
    <message>
      <source>The drawing</source>
      <translation>Risba</translation>
    </message>
    <message>
      <source>The drawing is in local coordinates, and only its geographic location (GEODATA) places it on the map.</source>
      <translation>Risba je v lokalnih koordinatah, v prostor pa jo umešča le njena geografska lokacija (GEODATA).</translation>
    </message>
    <message>
      <source>Convert the coordinates of that location's marker and set it again in a CAD program, or move the drawing into national coordinates first.</source>
      <translation>Pretvorite koordinate oznake te lokacije in jo v programu CAD nastavite znova ali pa risbo najprej premaknite v državne koordinate.</translation>
    </message>
    <message>
      <source>The .prj says {first}, but the drawing's own geographic location says {second}. Choose the system that the numbers are really in (SOURCE).</source>
      <translation>Datoteka .prj navaja {first}, geografska lokacija v risbi pa {second}. Izberite sistem, v katerem so števila v resnici (SOURCE).</translation>
    </message>
    <message>
      <source>The drawing's geographic location (GEODATA) described the old coordinates, and was removed. Set it again if you need it.</source>
      <translation>Geografska lokacija risbe (GEODATA) je opisovala stare koordinate, zato je odstranjena. Če jo potrebujete, jo nastavite znova.</translation>
    </message>
    <message>
      <source>Points that programs keep in their own data (XDATA, XRECORD) and that stay in the old coordinates: {count}. The first is at line {line}.</source>
      <translation>Točke, ki jih programi hranijo v lastnih podatkih (XDATA, XRECORD) in ostanejo v starih koordinatah: {count}. Prva je v vrstici {line}.</translation>
    </message>
    <message>
      <source>Its position is in a form that only its own CAD program can change.</source>
      <translation>Položaj je zapisan v obliki, ki jo lahko spremeni le izvorni program CAD.</translation>
    </message>
    <message>
      <source>It shows another file, and stays. Convert that file too, or move it by hand.</source>
      <translation>Prikazuje drugo datoteko in ostane na mestu. Pretvorite tudi tisto datoteko ali pa sklic premaknite ročno.</translation>
    </message>
    <message>
      <source>It lies in a tilted plane but has no elevation, so it cannot be moved.</source>
      <translation>Leži v nagnjeni ravnini, nima pa višine, zato premik ni mogoč.</translation>
    </message>
    <message>
      <source>Ordinate dimensions that still show the old coordinates: {count}. Update them in a CAD program.</source>
      <translation>Ordinatne kote, ki še kažejo stare koordinate: {count}. Posodobite jih v programu CAD.</translation>
    </message>
    <message>
      <source>These block attributes look like heights, and their texts stay: {names}.</source>
      <translation>Ti atributi blokov so videti kot višine, njihova besedila pa ostanejo nespremenjena: {names}.</translation>
    </message>
    <message>
      <source>These blocks are inserted without a height, so the heights within them stay: {names}. If those are heights of the terrain, explode the blocks first.</source>
      <translation>Ti bloki so vstavljeni brez višine, zato višine v njih ostanejo nespremenjene: {names}. Če so to višine terena, bloke najprej razstavite.</translation>
    </message>
    <message>
      <source>{kind} {handle} on the layer {layer}</source>
      <translation>{kind} {handle} na sloju {layer}</translation>
    </message>
    <message>
      <source>{kind} at line {line} on the layer {layer}</source>
      <translation>{kind} v vrstici {line} na sloju {layer}</translation>
    </message>
    <message>
      <source>{entity} in the block {block}</source>
      <translation>{entity} v bloku {block}</translation>
    </message>
    <message>
      <source>line {line}</source>
      <translation>vrstica {line}</translation>
    </message>
    <message>
      <source>It moved in one piece, so its far parts may be {metres} m off.</source>
      <translation>Element je premaknjen v enem kosu, zato lahko njegovi oddaljeni deli odstopajo za {metres} m.</translation>
    </message>
    <message>
      <source>Its pattern moved in one piece, and may have slid by {metres} m within the boundary.</source>
      <translation>Vzorec šrafure je premaknjen v enem kosu, zato je lahko glede na obrobo zamaknjen za {metres} m.</translation>
    </message>
    <message>
      <source>Its elevation changed in one piece, so its far parts may be {metres} m off.</source>
      <translation>Višina elementa je spremenjena v enem kosu, zato lahko njegovi oddaljeni deli odstopajo za {metres} m.</translation>
    </message>
    <message>
      <source>It moved in one piece, and the drawing does not tell its size. Parts that lie over 100 m from its insertion point may be over 1 cm off.</source>
      <translation>Element je premaknjen v enem kosu, njegova velikost pa iz risbe ni razvidna. Deli, ki so od točke vstavljanja oddaljeni več kot 100 m, lahko odstopajo za več kot 1 cm.</translation>
    </message>
    <message>
      <source>In all, {count} entities are too large to move exactly in one piece.</source>
      <translation>Število vseh elementov, ki so preveliki za točen premik v enem kosu: {count}.</translation>
    </message>
    <message>
      <source>The others are: {names}.</source>
      <translation>Preostali so: {names}.</translation>
    </message>
    <message>
      <source>A drawing cannot go from “{source}” to “{target}”, since its texts, symbols and arcs would have to turn or change size. Convert its layers with gktm:reproject instead.</source>
      <translation>Risbe ni mogoče pretvoriti iz »{source}« v »{target}«, ker bi se morali njeni napisi, znaki in loki zasukati ali spremeniti velikost. Njene sloje pretvorite z gktm:reproject.</translation>
    </message>
    <message>
      <source>it is cut short.</source>
      <translation>datoteka je odrezana.</translation>
    </message>
    <message>
      <source>it is a DWG file. Save it as DXF in a CAD program.</source>
      <translation>to je datoteka DWG. V programu CAD jo shranite kot DXF.</translation>
    </message>
    <message>
      <source>it is in UTF-16, which DXF does not allow.</source>
      <translation>zapisana je v UTF-16, česar DXF ne dopušča.</translation>
    </message>
    <message>
      <source>it is not a DXF file.</source>
      <translation>to ni datoteka DXF.</translation>
    </message>
    <message>
      <source>line {line} has {text} in place of a group code.</source>
      <translation>v vrstici {line} je {text} namesto kode skupine.</translation>
    </message>
    <message>
      <source>line {line} has {text} in place of a number.</source>
      <translation>v vrstici {line} je {text} namesto števila.</translation>
    </message>
    <message>
      <source>Open the drawing in a CAD program, and save it as DXF again.</source>
      <translation>Odprite risbo v programu CAD in jo znova shranite kot DXF.</translation>
    </message>
    <message>
      <source>The drawing's unit is {metres} m, as its header states ($INSUNITS). It is kept.</source>
      <translation>Enota risbe je {metres} m, kot navaja njena glava ($INSUNITS). Enota se ohrani.</translation>
    </message>
    <message>
      <source>The numbers look like national coordinates in units of {metres} m, but the drawing's header does not say so. Set its units ($INSUNITS) in a CAD program.</source>
      <translation>Števila so videti kot državne koordinate v enotah po {metres} m, vendar glava risbe tega ne navaja. Enote risbe ($INSUNITS) nastavite v programu CAD.</translation>
    </message>
    <message>
      <source>GeoPackage</source>
      <translation>GeoPackage</translation>
    </message>
    <message>
      <source>The triggers {names} need other tables, and are left out. gktm:convertfile converts a whole GeoPackage.</source>
      <translation>Prožilci {names} potrebujejo druge tabele, zato so izpuščeni. Celoten GeoPackage pretvori gktm:convertfile.</translation>
    </message>
    <message>
      <source>The file does not say where its geometries are.</source>
      <translation>V datoteki ni zapisano, kje so njene geometrije.</translation>
    </message>
    <message>
      <source>Tiles are not converted. Use gktm:reprojectraster for them.</source>
      <translation>Ploščice niso pretvorjene. Zanje uporabite gktm:reprojectraster.</translation>
    </message>
    <message>
      <source>It stores values that a spatial function computes. Use gktm:reproject for it.</source>
      <translation>Hrani vrednosti, ki jih izračuna prostorska funkcija. Zanjo uporabite gktm:reproject.</translation>
    </message>
    <message>
      <source>It is a view, and does not show only converted geometries. Check its CRS.</source>
      <translation>To je pogled, ki ne prikazuje samo pretvorjenih geometrij. Preverite njegov koordinatni sistem.</translation>
    </message>
    <message>
      <source>The stored projects {names} still give their layers the old CRS, and would draw them in the wrong place. Convert them from the original file with gktm:convertproject.</source>
      <translation>Shranjeni projekti {names} svojim slojem še vedno pripisujejo stari koordinatni sistem in bi jih narisali na napačnem mestu. Pretvorite jih iz izvirne datoteke z gktm:convertproject.</translation>
    </message>
    <message>
      <source>it is not a GeoPackage.</source>
      <translation>to ni GeoPackage.</translation>
    </message>
    <message>
      <source>it is not a vector layer.</source>
      <translation>to ni vektorski sloj.</translation>
    </message>
    <message>
      <source>it changed while it was read. Run again.</source>
      <translation>datoteka se je med branjem spremenila. Zaženite znova.</translation>
    </message>
    <message>
      <source>it is damaged or cut short.</source>
      <translation>datoteka je poškodovana ali okrnjena.</translation>
    </message>
    <message>
      <source>Vector layer</source>
      <translation>Vektorski sloj</translation>
    </message>
    <message>
      <source>Raster</source>
      <translation>Raster</translation>
    </message>
    <message>
      <source>Convert it to .tif with gktm:reprojectraster.</source>
      <translation>Pretvorite ga v .tif z gktm:reprojectraster.</translation>
    </message>
    <message>
      <source>Its heights cannot be converted without decoding it.</source>
      <translation>Višin ni mogoče pretvoriti brez dekodiranja pikslov.</translation>
    </message>
    <message>
      <source>It has to be resampled.</source>
      <translation>Raster je treba prevzorčiti.</translation>
    </message>
    <message>
      <source>it holds several georeferenced pages. Save each as a file of its own.</source>
      <translation>vsebuje več georeferenciranih strani. Vsako shranite v svojo datoteko.</translation>
    </message>
    <message>
      <source>Its format cannot be read without GDAL.</source>
      <translation>Tega formata ni mogoče brati brez knjižnice GDAL.</translation>
    </message>
    <message>
      <source>{file} places it, and cannot be read without GDAL.</source>
      <translation>Umešča ga {file}, ki je brez knjižnice GDAL ni mogoče prebrati.</translation>
    </message>
    <message>
      <source>Convert {file} in QGIS, with gktm:convertfile.</source>
      <translation>Datoteko {file} pretvorite v QGIS z gktm:convertfile.</translation>
    </message>
    <message>
      <source>{file} places the raster by control points, which are not converted. Rectify the raster in the program that georeferenced it, and convert the result.</source>
      <translation>{file} umešča raster z oslonilnimi točkami, ki se ne pretvorijo. Raster rektificirajte v programu, ki ga je georeferenciral, in pretvorite rezultat.</translation>
    </message>
    <message>
      <source>{file} puts the raster elsewhere than its other georeference does. That file is ignored, as it is in QGIS.</source>
      <translation>Datoteka {file} postavlja raster drugam kot njegova druga georeferenca. Tako kot v QGIS ta datoteka ni upoštevana.</translation>
    </message>
    <message>
      <source>The raster's georeference gives its pixels no size. Georeference it again.</source>
      <translation>Po georeferenci rastra piksli nimajo velikosti. Znova ga georeferencirajte.</translation>
    </message>
    <message>
      <source>The largest residual is {metres} m, or {pixels} pixels.</source>
      <translation>Največje odstopanje je {metres} m, v pikslih {pixels}.</translation>
    </message>
    <message>
      <source>The raster has no georeference, or only control points. Georeference it first.</source>
      <translation>Raster nima georeference ali pa ima le oslonilne točke. Najprej ga georeferencirajte.</translation>
    </message>
    <message>
      <source>it is missing, damaged or not a raster file.</source>
      <translation>datoteka manjka, je poškodovana ali ni rastrska.</translation>
    </message>
    <message>
      <source>{file} holds the old position, and is left out.</source>
      <translation>Datoteka {file} vsebuje stari položaj in je izpuščena.</translation>
    </message>
    <message>
      <source>The raster is a picture or a map of classes, so it has no heights to convert. Leave the target heights (TARGET_HEIGHT) as they are.</source>
      <translation>Raster je slika ali karta razredov, zato nima višin za pretvorbo. Ciljne višine (TARGET_HEIGHT) pustite nespremenjene.</translation>
    </message>
    <message>
      <source>This format cannot hold a turned raster. Choose .tif, or another mode.</source>
      <translation>Ta format ne more hraniti zasukanega rastra. Izberite .tif ali drug način.</translation>
    </message>
    <message>
      <source>The raster is rotated. Choose the mode affine, or resample it (warp).</source>
      <translation>Raster je zasukan. Izberite način affine ali ga prevzorčite (warp).</translation>
    </message>
    <message>
      <source>Resampling (warp) would remove it.</source>
      <translation>Prevzorčenje (warp) bi ga odpravilo.</translation>
    </message>
    <message>
      <source>The raster's centre</source>
      <translation>Središče rastra</translation>
    </message>
    <message>
      <source>The raster is a picture, so it has no heights to convert.</source>
      <translation>Raster je slika, zato nima višin za pretvorbo.</translation>
    </message>
    <message>
      <source>Part of the raster has no result. Clip it first.</source>
      <translation>Del rastra nima rezultata. Najprej ga obrežite.</translation>
    </message>
    <message>
      <source>Part of the raster</source>
      <translation>Del rastra</translation>
    </message>
    <message>
      <source>a world file has six lines of one number each.</source>
      <translation>datoteka z georeferenco (world file) ima šest vrstic s po enim številom.</translation>
    </message>
    <message>
      <source>Only a part of it is a regular grid, so it is converted as a list.</source>
      <translation>Le del je pravilna mreža, zato se pretvori kot seznam.</translation>
    </message>
    <message>
      <source>To convert each point exactly, name the columns in gktm:convertfile (EAST_FIELD).</source>
      <translation>Za natančno pretvorbo vsake točke navedite stolpce v gktm:convertfile (EAST_FIELD).</translation>
    </message>
    <message>
      <source>It is resampled, so that it stays a regular grid.</source>
      <translation>Prevzorči se, da ostane pravilna mreža.</translation>
    </message>
    <message>
      <source>It stays a regular grid.</source>
      <translation>Ostane pravilna mreža.</translation>
    </message>
    <message>
      <source>Shapefile</source>
      <translation>Datoteka SHP</translation>
    </message>
    <message>
      <source>it has {shapes} shapes, but {rows} rows of attributes.</source>
      <translation>število geometrij je {shapes}, število vrstic z atributi pa {rows}.</translation>
    </message>
    <message>
      <source>Without its .shx file, the shapes cannot be matched with their rows.</source>
      <translation>Brez datoteke .shx ni mogoče vedeti, katere sodijo skupaj.</translation>
    </message>
    <message>
      <source>it is not a shapefile.</source>
      <translation>to ni datoteka SHP.</translation>
    </message>
    <message>
      <source>it is damaged or cut short. Remove it, and it will be made anew.</source>
      <translation>datoteka je poškodovana ali okrnjena. Odstranite jo in izdelana bo na novo.</translation>
    </message>
    <message>
      <source>feature {id} is damaged, or the file is cut short.</source>
      <translation>element {id} je poškodovan ali pa je datoteka okrnjena.</translation>
    </message>
    <message>
      <source>a shapefile cannot exceed 8 GB.</source>
      <translation>datoteka SHP ne more presegati 8 GB.</translation>
    </message>
    <message>
      <source>Its format cannot be written. Save its layers as GeoPackage, and convert that.</source>
      <translation>V tem formatu ni mogoče pisati. Sloje shranite kot GeoPackage in pretvorite tega.</translation>
    </message>
    <message>
      <source>Spatial database</source>
      <translation>Prostorska zbirka podatkov</translation>
    </message>
    <message>
      <source>Unfinished work</source>
      <translation>Nedokončano delo</translation>
    </message>
    <message>
      <source>Another run of gktm is writing it, or was killed and left it behind.</source>
      <translation>Vanjo piše drug zagon gktm ali pa je ostala za prekinjenim zagonom.</translation>
    </message>
    <message>
      <source>Geodata under another ending</source>
      <translation>Prostorski podatki z drugo končnico</translation>
    </message>
    <message>
      <source>It may be a backup. To convert it, give it the usual ending of its format.</source>
      <translation>Morda je varnostna kopija. Če jo želite pretvoriti, ji dajte običajno končnico njenega formata.</translation>
    </message>
    <message>
      <source>Part of a dataset</source>
      <translation>Del podatkovnega niza</translation>
    </message>
    <message>
      <source>It is a world file. Give its image as the input.</source>
      <translation>To je datoteka z georeferenco slike. Kot vhod podajte sliko.</translation>
    </message>
    <message>
      <source>The file that it belongs to is missing.</source>
      <translation>Datoteka, h kateri spada, manjka.</translation>
    </message>
    <message>
      <source>Not examined</source>
      <translation>Ni pregledano</translation>
    </message>
    <message>
      <source>Its content cannot be read here. Any geodata in it is not converted.</source>
      <translation>Vsebine tu ni mogoče prebrati. Morebitni prostorski podatki v njej niso pretvorjeni.</translation>
    </message>
    <message>
      <source>It holds the old position of an image. Register the converted one anew in MapInfo.</source>
      <translation>Vsebuje stari položaj slike. Pretvorjeno sliko znova umestite v programu MapInfo.</translation>
    </message>
    <message>
      <source>DWG drawing</source>
      <translation>Risba DWG</translation>
    </message>
    <message>
      <source>DWG is a closed format. Save it as DXF, and convert that.</source>
      <translation>DWG je zaprt format. Risbo shranite kot DXF in pretvorite to.</translation>
    </message>
    <message>
      <source>Other geodata</source>
      <translation>Drugi prostorski podatki</translation>
    </message>
    <message>
      <source>Point cloud</source>
      <translation>Oblak točk</translation>
    </message>
    <message>
      <source>Point clouds are not converted.</source>
      <translation>Oblaki točk se ne pretvarjajo.</translation>
    </message>
    <message>
      <source>Virtual dataset</source>
      <translation>Navidezni podatkovni niz</translation>
    </message>
    <message>
      <source>It holds the old position of other files. Build it anew from the converted ones.</source>
      <translation>Vsebuje stari položaj drugih datotek. Znova ga sestavite iz pretvorjenih.</translation>
    </message>
    <message>
      <source>QGIS project or layer file</source>
      <translation>Projekt ali datoteka sloja QGIS</translation>
    </message>
    <message>
      <source>It would give the converted data the old CRS. Use gktm:convertproject.</source>
      <translation>Pretvorjenim podatkom bi pripisal stari koordinatni sistem. Uporabite gktm:convertproject.</translation>
    </message>
    <message>
      <source>Another program's project</source>
      <translation>Projekt drugega programa</translation>
    </message>
    <message>
      <source>Its CRS and views are still the old ones.</source>
      <translation>Njegov koordinatni sistem in pogledi so še stari.</translation>
    </message>
    <message>
      <source>Table with coordinates</source>
      <translation>Tabela s koordinatami</translation>
    </message>
    <message>
      <source>A workbook or table is not rewritten. Use gktm:pointsfromfile, or save it as CSV.</source>
      <translation>Delovni zvezek ali tabela se ne prepiše. Uporabite gktm:pointsfromfile ali podatke shranite kot CSV.</translation>
    </message>
    <message>
      <source>Packed geodata</source>
      <translation>Stisnjeni prostorski podatki</translation>
    </message>
    <message>
      <source>Unpack it, and convert its content.</source>
      <translation>Razširite jih in pretvorite vsebino.</translation>
    </message>
    <message>
      <source>An arc on a grid is not an arc in degrees, so the curves are turned into straight segments, true to 1 cm.</source>
      <translation>Krožni lok v ravninskih koordinatah ni lok v stopinjah, zato so krivulje nadomeščene z daljicami, natančno na 1 cm.</translation>
    </message>
    <message>
      <source>A geometry is damaged or of an unknown type.</source>
      <translation>Geometrija je poškodovana ali neznane vrste.</translation>
    </message>
    <message>
      <source>Some of its nodes have no value.</source>
      <translation>Nekatera vozlišča nimajo vrednosti.</translation>
    </message>
    <message>
      <source>Its values, from {low} to {high} m, fit neither height model.</source>
      <translation>Njene vrednosti, od {low} do {high} m, ne ustrezajo nobenemu višinskemu modelu.</translation>
    </message>
    <message>
      <source>a custom grid in place of {name}</source>
      <translation>lastna mreža namesto {name}</translation>
    </message>
    <message>
      <source>It does not have 321 × 241 nodes over 13° to 17° east and 45° to 47° north.</source>
      <translation>Nima 321 × 241 vozlišč med 13° in 17° vzhodno ter 45° in 47° severno.</translation>
    </message>
    <message>
      <source>It is cut short or damaged.</source>
      <translation>Datoteka je odrezana ali poškodovana.</translation>
    </message>
    <message>
      <source>It is not encoded as PROJ's files are. Install it with gktm:installheights.</source>
      <translation>Ni zapisana tako kot datoteke knjižnice PROJ. Namestite jo z gktm:installheights.</translation>
    </message>
    <message>
      <source>The two height systems are the same.</source>
      <translation>Višinska sistema sta enaka.</translation>
    </message>
    <message>
      <source>Heights from “{source}” to “{target}”. Height model: {name}.</source>
      <translation>Višine iz »{source}« v »{target}«. Višinski model: {name}.</translation>
    </message>
    <message>
      <source>The height grid {path} cannot be used. {cause}</source>
      <translation>Višinske mreže {path} ni mogoče uporabiti. {cause}</translation>
    </message>
    <message>
      <source>It is over 20 MB.</source>
      <translation>Večja je od 20 MB.</translation>
    </message>
    <message>
      <source>It looks like {name}, but its values differ from the published ones: it is damaged, edited or another model.</source>
      <translation>Podobna je modelu {name}, a se njene vrednosti razlikujejo od objavljenih: je poškodovana, spremenjena ali pa gre za drug model.</translation>
    </message>
    <message>
      <source>The height model {name} is not installed. {remedy}</source>
      <translation>Višinski model {name} ni nameščen. {remedy}</translation>
    </message>
    <message>
      <source>It holds {name}.</source>
      <translation>Vsebuje {name}.</translation>
    </message>
    <message>
      <source>In QGIS, run “Download the official models” (gktm:downloadmodels), or install {file} or GURS's text file with gktm:installheights. The command takes the file or its folder as --grids.</source>
      <translation>V QGIS zaženite »Prenesi uradne modele« (gktm:downloadmodels) ali pa z gktm:installheights namestite {file} oziroma besedilno datoteko GURS. Ukazu podajte datoteko ali njeno mapo z --grids.</translation>
    </message>
    <message>
      <source>A newer gktm stored it. Upgrade gktm, or install it again.</source>
      <translation>Shranila jo je novejša različica gktm. Nadgradite gktm ali mrežo namestite znova.</translation>
    </message>
    <message>
      <source>Its content has changed.</source>
      <translation>Njegova vsebina se je spremenila.</translation>
    </message>
    <message>
      <source>none (heights unchanged)</source>
      <translation>brez (višine nespremenjene)</translation>
    </message>
    <message>
      <source>Ellipsoidal (GNSS, above GRS80)</source>
      <translation>Elipsoidne (GNSS, nad GRS80)</translation>
    </message>
    <message>
      <source>SVS2000 (old, datum Trieste)</source>
      <translation>SVS2000 (stari, datum Trst)</translation>
    </message>
    <message>
      <source>SVS2010 (new, datum Koper)</source>
      <translation>SVS2010 (novi, datum Koper)</translation>
    </message>
    <message>
      <source>{key} is not a known height system. Choose one of: {keys}.</source>
      <translation>{key} ni znan višinski sistem. Izberite enega od: {keys}.</translation>
    </message>
    <message>
      <source>It is neither a GeoTIFF nor a grid in GURS's form .gri or .xyz.</source>
      <translation>Ni niti GeoTIFF niti mreža v zapisu GURS .gri ali .xyz.</translation>
    </message>
    <message>
      <source>{text} is not a number.</source>
      <translation>{text} ni število.</translation>
    </message>
    <message>
      <source>It is cut short or damaged: it has {count} values, not {expected}.</source>
      <translation>Datoteka je odrezana ali poškodovana: število vrednosti je {count} namesto {expected}.</translation>
    </message>
    <message>
      <source>Helmert transformation EPSG:8689</source>
      <translation>Helmertova transformacija EPSG:8689</translation>
    </message>
    <message>
      <source>The two layers are nowhere near each other, whichever way the numbers are read.</source>
      <translation>Sloja sta daleč narazen, ne glede na to, kako se koordinate preberejo.</translation>
    </message>
    <message>
      <source>Neither reading is clearly nearer to the reference.</source>
      <translation>Nobeno branje ni očitno bliže referenčnemu sloju.</translation>
    </message>
    <message>
      <source>Too few separate places lie near the reference to rule out chance.</source>
      <translation>Blizu referenčnega sloja je premalo ločenih mest, da bi lahko izključili naključje.</translation>
    </message>
    <message>
      <source>One reading is nearer, but the layers do not match closely enough to rule out chance.</source>
      <translation>Eno branje je bliže, vendar se sloja ne ujemata dovolj natančno, da bi lahko izključili naključje.</translation>
    </message>
    <message>
      <source>One reading is nearer, but the layer fits as well at other places, as a regular pattern does.</source>
      <translation>Eno branje je bliže, a se sloj enako dobro prilega tudi drugje, kot se prilega pravilen vzorec.</translation>
    </message>
    <message>
      <source>Some features fit one reading and some the other: the layer may hold both grids.</source>
      <translation>Nekateri elementi ustrezajo enemu branju, drugi drugemu: sloj morda vsebuje oba sistema.</translation>
    </message>
    <message>
      <source>The layer has no coordinates.</source>
      <translation>Sloj nima koordinat.</translation>
    </message>
    <message>
      <source>The layer's numbers fit neither D48/GK nor D96/TM.</source>
      <translation>Koordinate sloja ne ustrezajo ne D48/GK ne D96/TM.</translation>
    </message>
    <message>
      <source>The reference has no feature in or near Slovenia.</source>
      <translation>Referenčni sloj nima nobenega elementa v Sloveniji ali blizu nje.</translation>
    </message>
    <message>
      <source>A grid can be told only if both layers show the same objects, such as the same buildings or boundary marks. Layers of different things, such as lamps and roads, stay undecided however many features they have.</source>
      <translation>Mrežo je mogoče določiti le, če oba sloja prikazujeta iste objekte, na primer iste stavbe ali mejnike. Pri slojih različnih stvari, kot so svetilke in ceste, odločitve ni, ne glede na število elementov.</translation>
    </message>
    <message>
      <source>Read as {system}, the layer fits the reference, by {count} sample points.</source>
      <translation>Prebran kot {system} se sloj prilega referenčnemu. Število točk v vzorcu: {count}.</translation>
    </message>
    <message>
      <source>There is not exactly one column {name}. Give a column's number, or one of: {names}.</source>
      <translation>Stolpca {name} ni ali pa jih je več. Navedite številko stolpca ali eno od imen: {names}.</translation>
    </message>
    <message>
      <source>East and north cannot be the same column.</source>
      <translation>Vzhod in sever ne moreta biti isti stolpec.</translation>
    </message>
    <message>
      <source>The numbers in columns {columns} are in Slovenia's range, but do not look like positions. If they are, name the columns with EAST_FIELD and NORTH_FIELD.</source>
      <translation>Števila v stolpcih {columns} so v razponu Slovenije, a niso videti kot položaji. Če so, stolpca navedite z EAST_FIELD in NORTH_FIELD.</translation>
    </message>
    <message>
      <source>More than one pair of columns could be the coordinates: {pairs}. Choose with EAST_FIELD and NORTH_FIELD.</source>
      <translation>Koordinate bi lahko bile v več parih stolpcev: {pairs}. Izberite z EAST_FIELD in NORTH_FIELD.</translation>
    </message>
    <message>
      <source>ALL_PAIRS converts them all in a text list.</source>
      <translation>V besedilnem seznamu ALL_PAIRS pretvori vse.</translation>
    </message>
    <message>
      <source>East and north look swapped: column {east} holds east and column {north} north. Exchange EAST_FIELD and NORTH_FIELD.</source>
      <translation>Vzhod in sever sta videti zamenjana: vzhod je v stolpcu {east}, sever pa v stolpcu {north}. Zamenjajte EAST_FIELD in NORTH_FIELD.</translation>
    </message>
    <message>
      <source>Columns {first} and {second} hold whole degrees; their minutes or decimals seem to stand in columns of their own, in a way that is not clear. Put each angle into one cell.</source>
      <translation>V stolpcih {first} in {second} so cele stopinje; minute ali decimalke so videti v ločenih stolpcih, vendar ni jasno, kako. Vsak kot zapišite v eno celico.</translation>
    </message>
    <message>
      <source>The comma seems to be both the separator and the decimal mark (columns {first} and {second}). Save the list with semicolons.</source>
      <translation>Vejica je videti hkrati ločilo stolpcev in decimalno ločilo (stolpca {first} in {second}). Seznam shranite s podpičji.</translation>
    </message>
    <message>
      <source>Columns {first} and {second} hold whole degrees, which is too coarse for a surveyed position. If they are meant so, set ANGLES to decimal.</source>
      <translation>V stolpcih {first} in {second} so cele stopinje, kar je pregrobo za izmerjen položaj. Če je tako prav, nastavite ANGLES na decimal.</translation>
    </message>
    <message>
      <source>This is an ASCII grid, not a list. Use gktm:reprojectraster.</source>
      <translation>To je rastrska mreža ASCII in ne seznam. Uporabite gktm:reprojectraster.</translation>
    </message>
    <message>
      <source>This looks like an NMEA log, not a list. Turn it into GPX or CSV first, for example with GPSBabel.</source>
      <translation>To je videti kot zapis NMEA, ne kot seznam. Najprej ga pretvorite v GPX ali CSV, na primer s programom GPSBabel.</translation>
    </message>
    <message>
      <source>This looks like a Leica GSI file, not a list. Export the points as text or CSV from the instrument or its software.</source>
      <translation>To je videti kot datoteka Leica GSI, ne kot seznam. Točke izvozite iz instrumenta ali njegovega programa kot besedilo ali CSV.</translation>
    </message>
    <message>
      <source>This looks like a Sokkia SDR or Trimble DC file, whose fields have fixed widths. Export the points as text or CSV from the instrument or its software.</source>
      <translation>To je videti kot datoteka Sokkia SDR ali Trimble DC, katere polja imajo stalno širino. Točke izvozite iz instrumenta ali njegovega programa kot besedilo ali CSV.</translation>
    </message>
    <message>
      <source>This looks like XML or JSON, not a list. Load it as a layer and use gktm:reproject.</source>
      <translation>To je videti kot XML ali JSON, ne kot seznam. Naložite ga kot sloj in uporabite gktm:reproject.</translation>
    </message>
    <message>
      <source>If the coordinates are in other columns, name them with EAST_FIELD and NORTH_FIELD.</source>
      <translation>Če sta koordinati v drugih stolpcih, ju navedite z EAST_FIELD in NORTH_FIELD.</translation>
    </message>
    <message>
      <source>The numbers look like centimetres. Divide them by 100.</source>
      <translation>Števila so videti kot centimetri. Delite jih s 100.</translation>
    </message>
    <message>
      <source>The numbers look like millimetres. Divide them by 1000.</source>
      <translation>Števila so videti kot milimetri. Delite jih s 1000.</translation>
    </message>
    <message>
      <source>The numbers look like decimetres. Divide them by 10.</source>
      <translation>Števila so videti kot decimetri. Delite jih z 10.</translation>
    </message>
    <message>
      <source>The numbers look like kilometres. Multiply them by 1000.</source>
      <translation>Števila so videti kot kilometri. Pomnožite jih s 1000.</translation>
    </message>
    <message>
      <source>Line {line}:</source>
      <translation>Vrstica {line}:</translation>
    </message>
    <message>
      <source>The coordinate columns {columns} are empty or zero.</source>
      <translation>Koordinatna stolpca {columns} sta prazna ali vsebujeta ničle.</translation>
    </message>
    <message>
      <source>The coordinate columns {columns} hold no coordinates, but text such as {text}.</source>
      <translation>V koordinatnih stolpcih {columns} ni koordinat, ampak besedilo, na primer {text}.</translation>
    </message>
    <message>
      <source>Line {line}, columns {columns}:</source>
      <translation>Vrstica {line}, stolpca {columns}:</translation>
    </message>
    <message>
      <source>The list is empty.</source>
      <translation>Seznam je prazen.</translation>
    </message>
    <message>
      <source>Only comment lines hold positions. Remove the mark, such as #, that begins them.</source>
      <translation>Položaji so samo v vrsticah s komentarjem. Odstranite znak na njihovem začetku, na primer #.</translation>
    </message>
    <message>
      <source>The list holds lines or polygons as WKT, not points. Load it as a layer and use gktm:reproject.</source>
      <translation>V seznamu so linije ali poligoni v zapisu WKT, ne točke. Naložite ga kot sloj in uporabite gktm:reproject.</translation>
    </message>
    <message>
      <source>No two columns hold positions in Slovenia in “{system}”. If the points lie elsewhere, name the columns with EAST_FIELD and NORTH_FIELD.</source>
      <translation>Noben par stolpcev ne vsebuje položajev v Sloveniji v sistemu »{system}«. Če točke ležijo drugje, stolpca navedite z EAST_FIELD in NORTH_FIELD.</translation>
    </message>
    <message>
      <source>The numbers look like geocentric coordinates (X, Y and Z from the Earth's centre), which gktm does not convert. Export the points as latitude and longitude.</source>
      <translation>Števila so videti kot geocentrične koordinate (X, Y in Z od središča Zemlje), ki jih gktm ne pretvarja. Točke izvozite z geografsko širino in dolžino.</translation>
    </message>
    <message>
      <source>The numbers look like degrees without their decimal mark. Put it back.</source>
      <translation>Števila so videti kot stopinje brez decimalnega ločila. Vrnite ga.</translation>
    </message>
    <message>
      <source>If they are packed angles, state their form with ANGLES.</source>
      <translation>Če so to strnjeno zapisani koti, navedite njihovo obliko z ANGLES.</translation>
    </message>
    <message>
      <source>{text} is not an angle in the form {form}. State the right form with ANGLES.</source>
      <translation>{text} ni kot v obliki {form}. Pravo obliko navedite z ANGLES.</translation>
    </message>
    <message>
      <source>Column {column} holds both coordinates.</source>
      <translation>Obe koordinati sta v stolpcu {column}.</translation>
    </message>
    <message>
      <source>Column {east} is east, column {north} is north.</source>
      <translation>Stolpec {east} je vzhod, stolpec {north} je sever.</translation>
    </message>
    <message>
      <source>Each angle takes {count} columns.</source>
      <translation>Število stolpcev za vsak kot: {count}.</translation>
    </message>
    <message>
      <source>Angles are read as {form}.</source>
      <translation>Koti se berejo kot {form}.</translation>
    </message>
    <message>
      <source>spaces</source>
      <translation>presledki</translation>
    </message>
    <message>
      <source>Separator: {separator}.</source>
      <translation>Ločilo: {separator}.</translation>
    </message>
    <message>
      <source>Lines taken as titles: {lines}.</source>
      <translation>Vrstice, obravnavane kot naslovi: {lines}.</translation>
    </message>
    <message>
      <source>These lines were taken as a title or header, not as points: {lines}.</source>
      <translation>Te vrstice so obravnavane kot naslov ali glava in ne kot točke: {lines}.</translation>
    </message>
    <message>
      <source>{text} was read with a thousands mark, because only then does it lie in Slovenia. If these are local coordinates, the result is wrong.</source>
      <translation>Vrednost {text} je prebrana z ločilom tisočic, ker le tako leži v Sloveniji. Če so to lokalne koordinate, je rezultat napačen.</translation>
    </message>
    <message>
      <source>The angles are written so coarsely, as {text}, that a point may be 500 m or more from its place.</source>
      <translation>Koti so zapisani tako grobo, na primer {text}, da je točka lahko 500 m ali več od svojega mesta.</translation>
    </message>
    <message>
      <source>The name of column {column} suggests another datum than “{system}”.</source>
      <translation>Ime stolpca {column} kaže na drug geodetski datum, kot ga ima »{system}«.</translation>
    </message>
    <message>
      <source>Positions in columns {columns} were not converted: their names belong to another datum than “{system}”.</source>
      <translation>Položaji v stolpcih {columns} niso bili pretvorjeni: imeni pripadata drugemu geodetskemu datumu, kot ga ima »{system}«.</translation>
    </message>
    <message>
      <source>Positions in columns {columns} were not converted. ALL_PAIRS converts every pair of a text list.</source>
      <translation>Položaji v stolpcih {columns} niso bili pretvorjeni. V besedilnem seznamu ALL_PAIRS pretvori vse pare.</translation>
    </message>
    <message>
      <source>{name} is {value}, but must be one of: {options}.</source>
      <translation>Parameter {name} ima vrednost {value}, dovoljene pa so: {options}.</translation>
    </message>
    <message>
      <source>“{system}” is in metres, so it has no form of angles (ANGLES).</source>
      <translation>Sistem »{system}« je v metrih, zato nima oblike kotov (ANGLES).</translation>
    </message>
    <message>
      <source>A converted list is text, but the name {path} promises another format. End it in .csv or .txt; gktm:pointsfromfile writes workbooks and layers.</source>
      <translation>Pretvorjeni seznam je besedilo, ime {path} pa napoveduje drug format. Končajte ga s .csv ali .txt; delovne zvezke in sloje zapiše gktm:pointsfromfile.</translation>
    </message>
    <message>
      <source>The number of decimals must be from 0 to {most}.</source>
      <translation>Število decimalk mora biti od 0 do {most}.</translation>
    </message>
    <message>
      <source>The heights stay as they are, since no target heights were chosen.</source>
      <translation>Višine ostanejo nespremenjene, ker ciljne višine niso izbrane.</translation>
    </message>
    <message>
      <source>These title or comment lines still name the old system: {lines}.</source>
      <translation>V teh vrsticah z naslovom ali komentarjem je še naveden prejšnji sistem: {lines}.</translation>
    </message>
    <message>
      <source>Tell from the header and the numbers</source>
      <translation>Prepoznaj iz glave in števil</translation>
    </message>
    <message>
      <source>Decimal degrees: 46.051444</source>
      <translation>Decimalne stopinje: 46,051444</translation>
    </message>
    <message>
      <source>DD.MMSS: 46.03052 is 46°03′05.2″</source>
      <translation>DD.MMSS: 46,03052 je 46°03′05,2″</translation>
    </message>
    <message>
      <source>DD.MMmm: 46.03087 is 46°03.087′</source>
      <translation>DD.MMmm: 46,03087 je 46°03,087′</translation>
    </message>
    <message>
      <source>DDMM.mmm: 4603.087 is 46°03.087′</source>
      <translation>DDMM.mmm: 4603,087 je 46°03,087′</translation>
    </message>
    <message>
      <source>DDMMSS.s: 460305.2 is 46°03′05.2″</source>
      <translation>DDMMSS.s: 460305,2 je 46°03′05,2″</translation>
    </message>
    <message>
      <source>The row has {count} cells instead of {usual}, so its coordinates are unclear.</source>
      <translation>Število celic v vrstici je {count} namesto {usual}, zato koordinati nista jasni.</translation>
    </message>
    <message>
      <source>{text} is not two coordinates.</source>
      <translation>{text} nista dve koordinati.</translation>
    </message>
    <message>
      <source>A coordinate is empty.</source>
      <translation>Koordinata je prazna.</translation>
    </message>
    <message>
      <source>{text} is not a coordinate.</source>
      <translation>{text} ni koordinata.</translation>
    </message>
    <message>
      <source>A coordinate is zero.</source>
      <translation>Koordinata je nič.</translation>
    </message>
    <message>
      <source>{text} is in whole degrees, which is too coarse for a surveyed position.</source>
      <translation>{text} je v celih stopinjah, kar je pregrobo za izmerjen položaj.</translation>
    </message>
    <message>
      <source>Line {line} has more than the limit of {limit} columns.</source>
      <translation>Vrstica {line} ima več od dovoljenih {limit} stolpcev.</translation>
    </message>
    <message>
      <source>Column {column} was taken for the heights, as it follows the coordinates. If it is something else, choose the height column (HEIGHT_FIELD).</source>
      <translation>Za višine je bil vzet stolpec {column}, ker sledi koordinatama. Če je v njem kaj drugega, izberite stolpec z višinami (HEIGHT_FIELD).</translation>
    </message>
    <message>
      <source>Column {column} was taken for the heights, but they are lower than the ground there. If they are those of an antenna or an object, the new ones are wrong.</source>
      <translation>Za višine je bil vzet stolpec {column}, vendar so nižje od tamkajšnjega terena. Če so to višine antene ali objekta, so nove napačne.</translation>
    </message>
    <message>
      <source>The height cannot be in a coordinate's column (HEIGHT_FIELD).</source>
      <translation>Višina ne more biti v stolpcu s koordinato (HEIGHT_FIELD).</translation>
    </message>
    <message>
      <source>There is no column {number} for the heights (HEIGHT_FIELD).</source>
      <translation>Stolpca {number} za višine ni (HEIGHT_FIELD).</translation>
    </message>
    <message>
      <source>It is not clear which column holds the heights; perhaps {columns}. Choose the height column (HEIGHT_FIELD).</source>
      <translation>Ni jasno, v katerem stolpcu so višine; morda v {columns}. Izberite stolpec z višinami (HEIGHT_FIELD).</translation>
    </message>
    <message>
      <source>Column {column} holds the heights.</source>
      <translation>Višine so v stolpcu {column}.</translation>
    </message>
    <message>
      <source>The height in these lines is missing or not a number, and stays as it is: {lines}.</source>
      <translation>Višina v teh vrsticah manjka ali ni število in ostane nespremenjena: {lines}.</translation>
    </message>
    <message>
      <source>Rows whose height is 0: {count}. If that means “no height”, their new ones are wrong.</source>
      <translation>Vrstic z višino 0: {count}. Če to pomeni »brez višine«, so njihove nove višine napačne.</translation>
    </message>
    <message>
      <source>The name of column {column} suggests other heights than those it was read as. Check the source heights.</source>
      <translation>Ime stolpca {column} kaže na druge višine od tistih, kot so bile prebrane. Preverite izvorne višine.</translation>
    </message>
    <message>
      <source>These columns look like heights too, and were not converted: {names}.</source>
      <translation>Tudi ti stolpci so videti kot višine, a niso bili pretvorjeni: {names}.</translation>
    </message>
    <message>
      <source>Line {line} does not fit the file's encoding. Choose one with ENCODING.</source>
      <translation>Vrstica {line} ne ustreza kodiranju datoteke. Izberite ga z ENCODING.</translation>
    </message>
    <message>
      <source>These lines do not look like points, and were not converted: {lines}.</source>
      <translation>Te vrstice niso videti kot točke in niso bile pretvorjene: {lines}.</translation>
    </message>
    <message>
      <source>These comment lines hold positions, which were not converted: {lines}.</source>
      <translation>V teh vrsticah s komentarjem so položaji, ki niso bili pretvorjeni: {lines}.</translation>
    </message>
    <message>
      <source>These title lines hold positions, which were not converted: {lines}.</source>
      <translation>V teh naslovnih vrsticah so položaji, ki niso bili pretvorjeni: {lines}.</translation>
    </message>
    <message>
      <source>Numbers that look like positions were not converted in columns {columns}, from line {line} on.</source>
      <translation>Števila, ki so videti kot položaji, niso bila pretvorjena v stolpcih {columns}, od vrstice {line} naprej.</translation>
    </message>
    <message>
      <source>A spreadsheet seems to have rounded coordinates, as in {text}, so that the points may be far from their places. Export the list again with all digits. Lines: {lines}.</source>
      <translation>Videti je, da je preglednica zaokrožila koordinate, na primer {text}, zato so točke lahko daleč od svojih mest. Seznam znova izvozite z vsemi števkami. Vrstice: {lines}.</translation>
    </message>
    <message>
      <source>The angles were read as decimal degrees, but look packed as {form}: no minutes or seconds are above 59. If they are, the points are kilometres off. State their form with ANGLES.</source>
      <translation>Koti so bili prebrani kot decimalne stopinje, videti pa so strnjeni v obliki {form}: nobene minute ali sekunde ne presegajo 59. Če so strnjeni, so točke zgrešene za več kilometrov. Obliko navedite z ANGLES.</translation>
    </message>
    <message>
      <source>The file is cut short or is not valid {name}.</source>
      <translation>Datoteka je odrezana ali pa ni v kodiranju {name}.</translation>
    </message>
    <message>
      <source>This is a binary file, not a text list. Save it as CSV; gktm:pointsfromfile also reads XLSX and ODS.</source>
      <translation>To je binarna datoteka in ne besedilni seznam. Shranite jo kot CSV; gktm:pointsfromfile bere tudi XLSX in ODS.</translation>
    </message>
    <message>
      <source>Line {line} is longer than the limit of {limit} characters.</source>
      <translation>Vrstica {line} je daljša od dovoljenih {limit} znakov.</translation>
    </message>
    <message>
      <source>No row could be converted.</source>
      <translation>Nobene vrstice ni bilo mogoče pretvoriti.</translation>
    </message>
    <message>
      <source>Rows: {count}.</source>
      <translation>Število vrstic: {count}.</translation>
    </message>
    <message>
      <source>Rows with east and north in the other order, read as such: {count}.</source>
      <translation>Vrstice z obratnim vrstnim redom vzhoda in severa, tako tudi prebrane: {count}.</translation>
    </message>
    <message>
      <source>National triangle model (GURS)</source>
      <translation>Državni trikotniški model (GURS)</translation>
    </message>
    <message>
      <source>Helmert EPSG:8689 (as QGIS, up to about 1 m off)</source>
      <translation>Helmert EPSG:8689 (kot QGIS, odstopa do približno 1 m)</translation>
    </message>
    <message>
      <source>The names of the axes are the wrong way round, so the order was taken from the numbers.</source>
      <translation>Imeni osi sta zamenjani, zato je vrstni red določen po številih.</translation>
    </message>
    <message>
      <source>The names {axes} are those of “{other}”, but the numbers were read as “{system}”. The two grids lie about 610 m apart: check the source system.</source>
      <translation>Imeni {axes} pripadata sistemu »{other}«, števila pa so bila prebrana kot »{system}«. Mreži sta približno 610 m narazen: preverite izvorni sistem.</translation>
    </message>
    <message>
      <source>{text} names another system, but the numbers were read as “{system}”. Check the source system.</source>
      <translation>{text} navaja drug sistem, števila pa so bila prebrana kot »{system}«. Preverite izvorni sistem.</translation>
    </message>
    <message>
      <source>Encoding: {name}.</source>
      <translation>Kodiranje: {name}.</translation>
    </message>
    <message>
      <source>{name} is not a known encoding. Try UTF-8, UTF-16, windows-1250 or ISO-8859-2.</source>
      <translation>Kodiranje {name} ni znano. Poskusite UTF-8, UTF-16, windows-1250 ali ISO-8859-2.</translation>
    </message>
    <message>
      <source>{text} is not a position in “{system}”. Give two coordinates, such as {example}</source>
      <translation>{text} ni položaj v sistemu »{system}«. Navedite dve koordinati, na primer {example}</translation>
    </message>
    <message>
      <source>The text can be read in several ways. Put a semicolon between the coordinates.</source>
      <translation>Besedilo je mogoče prebrati na več načinov. Koordinati ločite s podpičjem.</translation>
    </message>
    <message>
      <source>The angles were read as packed, {form}.</source>
      <translation>Koti so bili prebrani kot strnjeni, v obliki {form}.</translation>
    </message>
    <message>
      <source>S was read as Slovene sever (north), because the other letter is Slovene.</source>
      <translation>Črka S je prebrana kot sever, ker je druga črka slovenska.</translation>
    </message>
    <message>
      <source>S was read as south, because the other letter is English. North is N.</source>
      <translation>Črka S je prebrana kot jug (south), ker je druga črka angleška. Sever je N.</translation>
    </message>
    <message>
      <source>Far from Slovenia in either order: the first number was taken as latitude.</source>
      <translation>Daleč od Slovenije v obeh vrstnih redih: prvo število je vzeto za geografsko širino.</translation>
    </message>
    <message>
      <source>Far from Slovenia in either order: the first number was taken as east.</source>
      <translation>Daleč od Slovenije v obeh vrstnih redih: prvo število je vzeto za vzhod.</translation>
    </message>
    <message>
      <source>The list has no column {name}.</source>
      <translation>Seznam nima stolpca {name}.</translation>
    </message>
    <message>
      <source>it is not a QGIS project, or is damaged.</source>
      <translation>to ni projekt QGIS ali pa je poškodovan.</translation>
    </message>
    <message>
      <source>it would unpack to more than {size} GB.</source>
      <translation>razpakiran bi zasedel več kot {size} GB.</translation>
    </message>
    <message>
      <source>Line {line}</source>
      <translation>Vrstica {line}</translation>
    </message>
    <message>
      <source>These lines hold no position that can be read, and stay: {lines}.</source>
      <translation>V teh vrsticah ni berljivega položaja, zato ostanejo nespremenjene: {lines}.</translation>
    </message>
    <message>
      <source>Arcs in a text layer would be distorted. Convert it with gktm:reproject.</source>
      <translation>Loki v besedilnem sloju bi se popačili. Pretvorite ga z gktm:reproject.</translation>
    </message>
    <message>
      <source>coordinates</source>
      <translation>koordinate</translation>
    </message>
    <message>
      <source>an old CRS</source>
      <translation>stari koordinatni sistem</translation>
    </message>
    <message>
      <source>coordinates from attributes</source>
      <translation>koordinate iz atributov</translation>
    </message>
    <message>
      <source>the project's folder</source>
      <translation>mapo projekta</translation>
    </message>
    <message>
      <source>Project</source>
      <translation>Projekt</translation>
    </message>
    <message>
      <source>Layer {name}</source>
      <translation>Sloj {name}</translation>
    </message>
    <message>
      <source>Layout {name}</source>
      <translation>Postavitev {name}</translation>
    </message>
    <message>
      <source>it holds no QGIS project.</source>
      <translation>ne vsebuje nobenega projekta QGIS.</translation>
    </message>
    <message>
      <source>The GeoPackage holds the projects {names}. Choose one, as in {example}.</source>
      <translation>GeoPackage vsebuje projekte {names}. Izberite enega, na primer {example}.</translation>
    </message>
    <message>
      <source>Features without a result: {count}.</source>
      <translation>Elementi brez rezultata: {count}.</translation>
    </message>
    <message>
      <source>Left out</source>
      <translation>Izpuščeno</translation>
    </message>
    <message>
      <source>Converted: {converted}. Copied: {copied}. Problems: {problems}.</source>
      <translation>Pretvorjeno: {converted}. Kopirano: {copied}. Težave: {problems}.</translation>
    </message>
    <message>
      <source>Further warnings are not listed.</source>
      <translation>Nadaljnja opozorila niso navedena.</translation>
    </message>
    <message>
      <source>The disk has no room for {name}, so nothing was written.</source>
      <translation>Na disku ni prostora za {name}, zato ni bilo nič zapisano.</translation>
    </message>
    <message>
      <source>Unexpected error: {cause}</source>
      <translation>Nepričakovana napaka: {cause}</translation>
    </message>
    <message>
      <source>Read: {read}. Written: {written}. Warnings: {warnings} (outside the zone: {zone}, outside the area: {area}, failed: {failed}).</source>
      <translation>Prebrano: {read}. Zapisano: {written}. Opozorila: {warnings} (zunaj cone: {zone}, zunaj območja: {area}, brez rezultata: {failed}).</translation>
    </message>
    <message>
      <source>File</source>
      <translation>Datoteka</translation>
    </message>
    <message>
      <source>Taken for</source>
      <translation>Prepoznano kot</translation>
    </message>
    <message>
      <source>Problems</source>
      <translation>Težave</translation>
    </message>
    <message>
      <source>Outcome</source>
      <translation>Izid</translation>
    </message>
    <message>
      <source>Cause</source>
      <translation>Vzrok</translation>
    </message>
    <message>
      <source>Features</source>
      <translation>Elementi</translation>
    </message>
    <message>
      <source>Flagged</source>
      <translation>Z opozorilom</translation>
    </message>
    <message>
      <source>Failed</source>
      <translation>Brez rezultata</translation>
    </message>
    <message>
      <source>Shift (m)</source>
      <translation>Premik (m)</translation>
    </message>
    <message>
      <source>Converted</source>
      <translation>Pretvorjeno</translation>
    </message>
    <message>
      <source>From</source>
      <translation>Iz sistema</translation>
    </message>
    <message>
      <source>Remarks</source>
      <translation>Opombe</translation>
    </message>
    <message>
      <source>Unchanged</source>
      <translation>Nespremenjeno</translation>
    </message>
    <message>
      <source>Not converted</source>
      <translation>Se ne pretvorijo</translation>
    </message>
    <message>
      <source>Target system</source>
      <translation>Ciljni sistem</translation>
    </message>
    <message>
      <source>Data without a CRS</source>
      <translation>Podatki brez koordinatnega sistema</translation>
    </message>
    <message>
      <source>Datum model</source>
      <translation>Model transformacije</translation>
    </message>
    <message>
      <source>Height model</source>
      <translation>Višinski model</translation>
    </message>
    <message>
      <source>Result</source>
      <translation>Rezultat</translation>
    </message>
    <message>
      <source>Made</source>
      <translation>Izdelano</translation>
    </message>
    <message>
      <source>Converted in part</source>
      <translation>Delno pretvorjeno</translation>
    </message>
    <message>
      <source>Copied: already in the target</source>
      <translation>Kopirano: že v ciljnem sistemu</translation>
    </message>
    <message>
      <source>Copied</source>
      <translation>Kopirano</translation>
    </message>
    <message>
      <source>not converted</source>
      <translation>ni pretvorjeno</translation>
    </message>
    <message>
      <source>already in the target</source>
      <translation>že v ciljnem sistemu</translation>
    </message>
    <message>
      <source>“{text}”</source>
      <translation>»{text}«</translation>
    </message>
    <message>
      <source>Feature {id}</source>
      <translation>Element {id}</translation>
    </message>
    <message>
      <source>The output format warns: {message}</source>
      <translation>Opozorilo izhodnega zapisa: {message}</translation>
    </message>
    <message>
      <source>Further warnings are counted, but not listed.</source>
      <translation>Nadaljnja opozorila so prešteta, niso pa navedena.</translation>
    </message>
    <message>
      <source>Cannot read {path}: {cause}</source>
      <translation>Ni mogoče prebrati {path}: {cause}</translation>
    </message>
    <message>
      <source>Cannot write {path}: {cause}</source>
      <translation>Ni mogoče zapisati {path}: {cause}</translation>
    </message>
    <message>
      <source>The output {path} is the input. Choose another output.</source>
      <translation>Izhod {path} je hkrati vhod. Izberite drug izhod.</translation>
    </message>
    <message>
      <source>Two outputs would both be written to {path}.</source>
      <translation>Dva izhoda bi bila zapisana v {path}.</translation>
    </message>
    <message>
      <source>it is a folder.</source>
      <translation>to je mapa.</translation>
    </message>
    <message>
      <source>it is write-protected.</source>
      <translation>datoteka je zaščitena pred pisanjem.</translation>
    </message>
    <message>
      <source>it is open in QGIS or another program. Remove its layer from the project or close that program, or choose another name.</source>
      <translation>datoteka je odprta v QGIS-u ali drugem programu. Odstranite njen sloj iz projekta ali zaprite ta program ali pa izberite drugo ime.</translation>
    </message>
    <message>
      <source>another program has locked it. Finish the work there or close that program, or choose another file.</source>
      <translation>datoteko je zaklenil drug program. Končajte delo v njem ali ga zaprite ali pa izberite drugo datoteko.</translation>
    </message>
    <message>
      <source>it exists, but what it holds cannot be read ({cause}), so it is kept. Delete it yourself, or choose another file.</source>
      <translation>datoteka obstaja, vendar njene vsebine ni mogoče prebrati ({cause}), zato je ohranjena. Izbrišite jo sami ali izberite drugo datoteko.</translation>
    </message>
    <message>
      <source>all that it holds would be lost: {names}. Delete it yourself, or choose another file.</source>
      <translation>izgubila bi se vsa vsebina datoteke: {names}. Izbrišite jo sami ali izberite drugo datoteko.</translation>
    </message>
    <message>
      <source>its .prj file would change the CRS of {other} too. Choose another name.</source>
      <translation>pripadajoča datoteka .prj bi spremenila tudi koordinatni sistem datoteke {other}. Izberite drugo ime.</translation>
    </message>
    <message>
      <source>it would replace {other}, which does not belong to it. Choose another name.</source>
      <translation>zamenjala bi se datoteka {other}, ki ne spada zraven. Izberite drugo ime.</translation>
    </message>
    <message>
      <source>The run failed, and writing {path} could not be undone: {cause}.</source>
      <translation>Izvajanje ni uspelo, zapisa v {path} pa ni bilo mogoče razveljaviti: {cause}.</translation>
    </message>
    <message>
      <source>The old files are in {path}.</source>
      <translation>Stare datoteke so v {path}.</translation>
    </message>
    <message>
      <source>D48/GK</source>
      <translation>D48/GK</translation>
    </message>
    <message>
      <source>D48 geographic (Bessel, not GPS)</source>
      <translation>D48 geografski (Bessel, ni GPS)</translation>
    </message>
    <message>
      <source>D96/TM</source>
      <translation>D96/TM</translation>
    </message>
    <message>
      <source>D96 geographic (ETRS89)</source>
      <translation>D96 geografski (ETRS89)</translation>
    </message>
    <message>
      <source>WGS 84 (GPS)</source>
      <translation>WGS 84 (GPS)</translation>
    </message>
    <message>
      <source>D48, old zone 5, 7 digits</source>
      <translation>D48, stara 5. cona, sedemmestno</translation>
    </message>
    <message>
      <source>D48, old zone 6, 7 digits</source>
      <translation>D48, stara 6. cona, sedemmestno</translation>
    </message>
    <message>
      <source>D48/GK, north from the equator</source>
      <translation>D48/GK, sever od ekvatorja</translation>
    </message>
    <message>
      <source>{key} is not a known system. Choose one of: {keys}.</source>
      <translation>Sistem {key} ni znan. Izberite enega od: {keys}.</translation>
    </message>
    <message>
      <source>The tie points in {path} cannot be used. {cause}</source>
      <translation>Veznih točk v {path} ni mogoče uporabiti. {cause}</translation>
    </message>
    <message>
      <source>It is not a text file, or it is over 20 MB.</source>
      <translation>Datoteka ni besedilna ali pa je večja od 20 MB.</translation>
    </message>
    <message>
      <source>It is cut short: it ends with the tie point {point}, after {count} of the national model's 899. If you mean to use only these, remove their numbers.</source>
      <translation>Datoteka je odrezana: konča se z vezno točko {point}, po {count} od 899 točk državnega modela. Če želite uporabiti le te, odstranite njihove oznake.</translation>
    </message>
    <message>
      <source>The tie points {points} are collinear and form no triangle.</source>
      <translation>Vezne točke {points} so kolinearne in ne tvorijo trikotnika.</translation>
    </message>
    <message>
      <source>They are not the national nodes, so they need triangulating. Run gktm:installmodel in QGIS and use the JSON file that it writes.</source>
      <translation>To niso vozlišča državnega modela, zato potrebujejo triangulacijo. V QGIS zaženite gktm:installmodel in uporabite datoteko JSON, ki jo zapiše.</translation>
    </message>
    <message>
      <source>Line {line} is cut short or malformed: {text}. Expected an optional point name and four coordinates.</source>
      <translation>Vrstica {line} je odrezana ali napačna: {text}. Pričakovane so štiri koordinate, pred njimi je lahko oznaka točke.</translation>
    </message>
    <message>
      <source>{name} (line {line})</source>
      <translation>{name} (vrstica {line})</translation>
    </message>
    <message>
      <source>A model needs at least three tie points, each in both grids.</source>
      <translation>Model potrebuje vsaj tri vezne točke, vsako v obeh ravninskih sistemih.</translation>
    </message>
    <message>
      <source>It is cut short in the last number of line {line}.</source>
      <translation>Datoteka je odrezana v zadnjem številu vrstice {line}.</translation>
    </message>
    <message>
      <source>At the tie point {point}, D96/TM minus D48/GK is not about (−370, +486) m: the point is cut short, mistyped or in other systems.</source>
      <translation>V vezni točki {point} razlika D96/TM minus D48/GK ni približno (−370, +486) m: točka je odrezana, napačno vpisana ali v drugih sistemih.</translation>
    </message>
    <message>
      <source>The built-in model {path} is damaged. Install gktm again.</source>
      <translation>Vgrajeni model {path} je poškodovan. Znova namestite gktm.</translation>
    </message>
    <message>
      <source>The JSON is cut short or malformed at line {line}.</source>
      <translation>JSON je odrezan ali napačen v vrstici {line}.</translation>
    </message>
    <message>
      <source>The JSON is not a tinshift file with horizontal vertices and their triangles.</source>
      <translation>JSON ni datoteka tinshift s horizontalnimi vozlišči in njihovimi trikotniki.</translation>
    </message>
    <message>
      <source>{name} is not a method. Choose one of: {keys}.</source>
      <translation>{name} ni metoda. Izberite eno od: {keys}.</translation>
    </message>
    <message>
      <source>none (same datum)</source>
      <translation>brez (isti geodetski datum)</translation>
    </message>
    <message>
      <source>From “{source}” to “{target}”.</source>
      <translation>Iz »{source}« v »{target}«.</translation>
    </message>
    <message>
      <source>Heights stay in {system}.</source>
      <translation>Višine ostanejo v {system}.</translation>
    </message>
    <message>
      <source>Datum model: {name}.</source>
      <translation>Model transformacije: {name}.</translation>
    </message>
    <message>
      <source>GURS triangle model {version}</source>
      <translation>trikotniški model GURS {version}</translation>
    </message>
    <message>
      <source>custom triangle model {name} ({count} tie points)</source>
      <translation>lastni trikotniški model {name} (veznih točk: {count})</translation>
    </message>
    <message>
      <source>Each triangle must be three indices of tie points.</source>
      <translation>Vsak trikotnik mora biti podan s tremi indeksi veznih točk.</translation>
    </message>
    <message>
      <source>The triangle of the tie points {points} flips between D48/GK and D96/TM.</source>
      <translation>Trikotnik veznih točk {points} se med D48/GK in D96/TM prezrcali.</translation>
    </message>
    <message>
      <source>The triangle of the tie points {points} overlaps another.</source>
      <translation>Trikotnik veznih točk {points} se prekriva z drugim.</translation>
    </message>
    <message>
      <source>The tie point {point} is not a position.</source>
      <translation>Vezna točka {point} ni položaj.</translation>
    </message>
    <message>
      <source>The tie points {first} and {second} are duplicates.</source>
      <translation>Vezni točki {first} in {second} sta podvojeni.</translation>
    </message>
    <message>
      <source>It was taken for a terrain model, and its values converted as heights.</source>
      <translation>Raster je obravnavan kot model reliefa, zato so njegove vrednosti pretvorjene kot višine.</translation>
    </message>
    <message>
      <source>Recognise from the layer's CRS</source>
      <translation>Prepoznaj iz koordinatnega sistema sloja</translation>
    </message>
    <message>
      <source>Same as the source</source>
      <translation>Enak izvornemu</translation>
    </message>
    <message>
      <source>Leave it out and list it</source>
      <translation>Izpusti in navedi</translation>
    </message>
    <message>
      <source>Keep the feature and warn</source>
      <translation>Obdrži element in opozori</translation>
    </message>
    <message>
      <source>Leave the feature out and list it</source>
      <translation>Izpusti element in ga navedi</translation>
    </message>
    <message>
      <source>Stop at the first</source>
      <translation>Ustavi se pri prvem</translation>
    </message>
    <message>
      <source>Resample the pixels</source>
      <translation>Prevzorči piksle</translation>
    </message>
    <message>
      <source>Keep the pixels, change only the georeference</source>
      <translation>Ohrani piksle, spremeni le georeferenco</translation>
    </message>
    <message>
      <source>Keep the pixels, fit a georeference that may also turn them</source>
      <translation>Ohrani piksle in prilagodi georeferenco, ki jih lahko tudi zasuka</translation>
    </message>
    <message>
      <source>Nearest neighbour</source>
      <translation>Najbližji sosed</translation>
    </message>
    <message>
      <source>Bilinear</source>
      <translation>Bilinearno</translation>
    </message>
    <message>
      <source>Cubic</source>
      <translation>Kubično</translation>
    </message>
    <message>
      <source>Cubic spline</source>
      <translation>Kubični zlepek</translation>
    </message>
    <message>
      <source>Lanczos</source>
      <translation>Lanczos</translation>
    </message>
    <message>
      <source>Average</source>
      <translation>Povprečje</translation>
    </message>
    <message>
      <source>Most frequent value</source>
      <translation>Najpogostejša vrednost</translation>
    </message>
    <message>
      <source>An Enum input of a model gives a number. Use a String input instead.</source>
      <translation>Vhod modela vrste Enum da število. Namesto njega uporabite vhod vrste String (niz).</translation>
    </message>
    <message>
      <source>The answer is over {size} MB.</source>
      <translation>Odgovor je večji od {size} MB.</translation>
    </message>
    <message>
      <source>It took over {seconds} seconds.</source>
      <translation>Prenos je trajal več kot {seconds} s.</translation>
    </message>
    <message>
      <source>The server answered with the HTTP status {status}.</source>
      <translation>Strežnik je odgovoril s stanjem HTTP {status}.</translation>
    </message>
    <message>
      <source>No answer came within QGIS's timeout for network requests.</source>
      <translation>V časovni omejitvi QGIS za omrežne zahteve ni bilo odgovora.</translation>
    </message>
    <message>
      <source>The connection failed: {cause}. A proxy is set under Settings → Options → Network.</source>
      <translation>Povezava ni uspela: {cause}. Posredniški strežnik nastavite pod Nastavitve → Možnosti → Omrežje.</translation>
    </message>
    <message>
      <source>Cancelled. Nothing was written.</source>
      <translation>Preklicano. Nič ni bilo zapisano.</translation>
    </message>
    <message>
      <source>The QGIS settings cannot be saved in {path}, so the default model is unchanged. Make that file writable, or give the model as TIE_POINTS.</source>
      <translation>Nastavitev QGIS ni mogoče shraniti v {path}, zato privzeti model ostaja enak. Omogočite pisanje v to datoteko ali podajte model kot TIE_POINTS.</translation>
    </message>
    <message>
      <source>Installed triangle model (empty: the built-in version 3.0)</source>
      <translation>Nameščeni trikotniški model (prazno: vgrajena različica 3.0)</translation>
    </message>
    <message>
      <source>The heights are in {system}, but the output's CRS cannot say so in this format or this QGIS. That of a GeoPackage or a shapefile can.</source>
      <translation>Višine so v {system}, a koordinatni sistem rezultata v tem zapisu ali v tej različici QGIS tega ne more povedati. V zapisih GeoPackage in shapefile je to mogoče.</translation>
    </message>
    <message>
      <source>The fields {names} hold numbers too long to read exactly, which are rounded.</source>
      <translation>Polja {names} vsebujejo števila, ki so predolga za natančno branje, zato so zaokrožena.</translation>
    </message>
    <message>
      <source>From a query this QGIS reads the fields {names} without their time zone.</source>
      <translation>Ta QGIS iz poizvedbe prebere polja {names} brez časovnega pasu.</translation>
    </message>
    <message>
      <source>Only the first column of geometries is read, and {names} are left out.</source>
      <translation>Prebran je le prvi stolpec z geometrijami, izpuščeni pa so: {names}.</translation>
    </message>
    <message>
      <source>there is no such file or layer.</source>
      <translation>take datoteke ali sloja ni.</translation>
    </message>
    <message>
      <source>Only the first layer of {path} is read, not {names}. Choose a layer as PATH|layername=NAME, or convert the whole file with gktm:convertfile.</source>
      <translation>Iz datoteke {path} je prebran samo prvi sloj, ne pa {names}. Sloj izberite kot POT|layername=IME ali pa pretvorite celo datoteko z gktm:convertfile.</translation>
    </message>
    <message>
      <source>“Selected features only” is on, but no feature is selected.</source>
      <translation>Možnost »Samo izbrani elementi« je vključena, izbran pa ni noben element.</translation>
    </message>
    <message>
      <source>The layer's unsaved edits are included.</source>
      <translation>Upoštevane so tudi neshranjene spremembe sloja.</translation>
    </message>
    <message>
      <source>The WKT of {count} features cannot be read, so they get no geometry: {ids}.</source>
      <translation>Zapisa WKT ni mogoče prebrati, zato ti elementi ({count}) ostanejo brez geometrije: {ids}.</translation>
    </message>
    <message>
      <source>the layer counts {count} features, but gave {done}.</source>
      <translation>sloj navaja število elementov {count}, vrnil pa jih je {done}.</translation>
    </message>
    <message>
      <source>The encoding {name} is a guess. If letters look wrong, choose one with ENCODING.</source>
      <translation>Kodiranje {name} je le domneva. Če so črke videti napačne, ga izberite z ENCODING.</translation>
    </message>
    <message>
      <source>Sheet: {name}.</source>
      <translation>List: {name}.</translation>
    </message>
    <message>
      <source>Choose one of these sheets with SHEET: {names}.</source>
      <translation>S SHEET izberite enega od teh listov: {names}.</translation>
    </message>
    <message>
      <source>The workbook's cell formats could not be read. Check its dates and times.</source>
      <translation>Oblik celic v delovnem zvezku ni bilo mogoče prebrati. Preverite datume in čase.</translation>
    </message>
    <message>
      <source>Give either a file (INPUT) or a loaded table (TABLE).</source>
      <translation>Navedite bodisi datoteko (INPUT) bodisi naloženo tabelo (TABLE).</translation>
    </message>
    <message>
      <source>it is not an XLSX or ODS workbook, or it is empty or damaged.</source>
      <translation>to ni delovni zvezek XLSX ali ODS ali pa je prazen ali poškodovan.</translation>
    </message>
    <message>
      <source>No project is open. Open one, or give a project file (INPUT).</source>
      <translation>Odprt ni noben projekt. Odprite ga ali navedite datoteko projekta (INPUT).</translation>
    </message>
    <message>
      <source>The project has unsaved changes. Save it first.</source>
      <translation>Projekt ima neshranjene spremembe. Najprej ga shranite.</translation>
    </message>
    <message>
      <source>These layers have unsaved edits: {names}. Save or discard them first.</source>
      <translation>Ti sloji imajo neshranjene spremembe: {names}. Najprej jih shranite ali zavrzite.</translation>
    </message>
    <message>
      <source>The shapefile has no .cpg file. It is read as {used}, but its text looks like {found}, so č, š and ž may be wrong in the output. Set Layer Properties → Source → Data source encoding, or save the encoding's name in a .cpg file beside it, and run again.</source>
      <translation>Shapefile nima datoteke .cpg. Bere se kot {used}, besedilo pa je videti kot {found}, zato so č, š in ž v izhodu lahko napačni. Nastavite Lastnosti sloja → Vir → Kodiranje vira podatkov ali pa ime kodiranja shranite v datoteko .cpg ob njem in zaženite znova.</translation>
    </message>
    <message>
      <source>The file is read as {used}, but its text looks like {found}, so č, š and ž may be wrong in the output. Set Layer Properties → Source → Data source encoding, or save the file as UTF-8, and run again.</source>
      <translation>Datoteka se bere kot {used}, njeno besedilo pa je videti kot {found}, zato so č, š in ž v izhodu lahko napačni. Nastavite Lastnosti sloja → Vir → Kodiranje vira podatkov ali datoteko shranite kot UTF-8 in zaženite znova.</translation>
    </message>
    <message>
      <source>Downloading {url}</source>
      <translation>Prenašanje {url}</translation>
    </message>
    <message>
      <source>Cannot download {url}. {cause} Nothing was changed. To install from a file, get it another way and run {algorithm}.</source>
      <translation>Datoteke {url} ni mogoče prenesti. {cause} Nič ni bilo spremenjeno. Za namestitev iz datoteke jo pridobite drugače in zaženite {algorithm}.</translation>
    </message>
    <message>
      <source>A web page came in its place, perhaps from a proxy or a login.</source>
      <translation>Namesto nje je prispela spletna stran, morda s posredniškega strežnika ali prijavna.</translation>
    </message>
    <message>
      <source>The downloaded file does not have the known checksum.</source>
      <translation>Prejeta vsebina nima znane kontrolne vsote.</translation>
    </message>
    <message>
      <source>Downloads are switched off: GKTM_MIRROR is {value}.</source>
      <translation>Prenosi so izklopljeni: GKTM_MIRROR je {value}.</translation>
    </message>
    <message>
      <source>Version 3.0 is in use. It can be up to 32 cm from the official version 4.0.</source>
      <translation>V uporabi je različica 3.0. Od uradne različice 4.0 lahko odstopa do 32 cm.</translation>
    </message>
    <message>
      <source>Height models: {names}.</source>
      <translation>Višinski modeli: {names}.</translation>
    </message>
    <message>
      <source>{name} is not installed.</source>
      <translation>Model {name} ni nameščen.</translation>
    </message>
    <message>
      <source>No height model is installed.</source>
      <translation>Noben višinski model ni nameščen.</translation>
    </message>
    <message>
      <source>PROJ cannot use the model file {path}.</source>
      <translation>PROJ ne more uporabiti datoteke modela {path}.</translation>
    </message>
    <message>
      <source>There is no project. With qgis_process, give --project_path.</source>
      <translation>Projekta ni. Pri qgis_process navedite --project_path.</translation>
    </message>
    <message>
      <source>The project now uses this model for {count} pairs of CRSs.</source>
      <translation>Projekt zdaj uporablja ta model. Število parov koordinatnih sistemov: {count}.</translation>
    </message>
    <message>
      <source>Save the project to keep this.</source>
      <translation>Shranite projekt, da se nastavitev ohrani.</translation>
    </message>
    <message>
      <source>the project has no file yet.</source>
      <translation>projekt še nima datoteke.</translation>
    </message>
    <message>
      <source>This project uses the datum model {name}, which is missing or damaged on this computer. Until you install it and open the project again, QGIS may misplace D48 layers.</source>
      <translation>Projekt uporablja model transformacije {name}, ki na tem računalniku manjka ali je poškodovan. Dokler ga ne namestite in projekta znova ne odprete, lahko QGIS sloje D48 prikaže na napačnem mestu.</translation>
    </message>
    <message>
      <source>Stored as {path}. It is now the default model.</source>
      <translation>Shranjeno kot {path}. To je zdaj privzeti model.</translation>
    </message>
    <message>
      <source>The default was {path}, which is kept.</source>
      <translation>Doslej je bil privzet model {path}, ki ostaja shranjen.</translation>
    </message>
    <message>
      <source>This script sets no organisation name, so it has settings of its own: other such scripts will use the model, but the QGIS desktop will not.</source>
      <translation>Ta skript ne nastavi imena organizacije, zato ima lastne nastavitve: model bodo uporabljali drugi taki skripti, namizni QGIS pa ne.</translation>
    </message>
    <message>
      <source>The installed model {path} is missing or damaged ({cause}). Install it again with gktm:installmodel, or clear it in the Processing settings to use version 3.0.</source>
      <translation>Nameščeni model {path} manjka ali je poškodovan ({cause}). Znova ga namestite z gktm:installmodel ali pa ga v nastavitvah obdelave izbrišite, da se uporabi različica 3.0.</translation>
    </message>
    <message>
      <source>This is the built-in model, up to 32 cm from the official version 4.0. To get that, run “Download the official models” (gktm:downloadmodels), or install GURS's tie points with gktm:installmodel.</source>
      <translation>To je vgrajeni model, ki od uradne različice 4.0 odstopa do 32 cm. Zanjo zaženite »Prenesi uradne modele« (gktm:downloadmodels) ali namestite vezne točke GURS z gktm:installmodel.</translation>
    </message>
    <message>
      <source>The metadata of {path} could not be saved.</source>
      <translation>Metapodatkov za {path} ni bilo mogoče shraniti.</translation>
    </message>
    <message>
      <source>feature {id} was rejected: {cause}</source>
      <translation>element {id} je bil zavrnjen: {cause}</translation>
    </message>
    <message>
      <source>its numbers did not arrive with all their digits.</source>
      <translation>števila niso bila zapisana z vsemi števkami.</translation>
    </message>
    <message>
      <source>The format of {path} lacks the type of the fields {names}. Their values are written as text.</source>
      <translation>Zapis izhoda {path} ne pozna tipa polj {names}. Njihove vrednosti so zapisane kot besedilo.</translation>
    </message>
    <message>
      <source>The format of {path} changes values of the fields {names}: {how}</source>
      <translation>Zapis izhoda {path} spremeni vrednosti v poljih {names}: {how}</translation>
    </message>
    <message>
      <source>The format of {path} drops or renames the fields {names}.</source>
      <translation>Zapis izhoda {path} izpusti ali preimenuje polja {names}.</translation>
    </message>
    <message>
      <source>QGIS has lost the definition of its CRS. Restart QGIS.</source>
      <translation>QGIS je izgubil definicijo koordinatnega sistema. Znova zaženite QGIS.</translation>
    </message>
    <message>
      <source>The format of {path} rounds coordinates to {step}.</source>
      <translation>Zapis izhoda {path} zaokroži koordinate na {step}.</translation>
    </message>
    <message>
      <source>gktm does not know what the format of {path} keeps. Check the result.</source>
      <translation>Kaj ohrani zapis izhoda {path}, ni preverjeno. Rezultat preglejte.</translation>
    </message>
    <message>
      <source>The format of {path} drops the features' own ids.</source>
      <translation>Zapis izhoda {path} ne ohrani lastnih identifikatorjev elementov.</translation>
    </message>
    <message>
      <source>These domains, defaults or constraints do not go into {path}: {names}.</source>
      <translation>Te domene, privzete vrednosti ali omejitve se ne prenesejo v {path}: {names}.</translation>
    </message>
    <message>
      <source>The format of {path} holds no geometry.</source>
      <translation>Zapis datoteke {path} ne hrani geometrije.</translation>
    </message>
    <message>
      <source>The format of {path} turns curves into straight segments.</source>
      <translation>Zapis datoteke {path} spremeni krivulje v daljice.</translation>
    </message>
    <message>
      <source>In {path}, multipatches, TINs and triangles become polygons.</source>
      <translation>V izhodu {path} ploskve multipatch, mreže TIN in trikotniki postanejo poligoni.</translation>
    </message>
    <message>
      <source>The format of {path} drops the heights (Z).</source>
      <translation>Zapis izhoda {path} ne ohrani višin (Z).</translation>
    </message>
    <message>
      <source>The format of {path} gives each polygon a single height (Z).</source>
      <translation>Zapis izhoda {path} da vsakemu poligonu eno samo višino (Z).</translation>
    </message>
    <message>
      <source>The format of {path} drops the measures (M).</source>
      <translation>Zapis izhoda {path} ne ohrani vrednosti M.</translation>
    </message>
    <message>
      <source>In {path}, the features that have no Z or M get 0, since others have them.</source>
      <translation>V izhodu {path} elementi brez Z ali M dobijo vrednost 0, ker ju drugi elementi imajo.</translation>
    </message>
    <message>
      <source>In {path}, an empty geometry becomes no geometry.</source>
      <translation>V izhodu {path} elementi s prazno geometrijo ostanejo brez geometrije.</translation>
    </message>
    <message>
      <source>In {path}, each part of a multipart feature becomes a feature of its own.</source>
      <translation>V izhodu {path} vsak del večdelnega elementa postane samostojen element.</translation>
    </message>
    <message>
      <source>{path} cannot mix geometry types, so each feature becomes a collection.</source>
      <translation>Izhod {path} ne more imeti različnih tipov geometrije, zato vsak element postane zbirka geometrij.</translation>
    </message>
    <message>
      <source>The format of {path} needs a geometry, so features without one are left out. The first are {ids}.</source>
      <translation>Zapis izhoda {path} zahteva geometrijo, zato so elementi brez nje izpuščeni. Prvi so {ids}.</translation>
    </message>
    <message>
      <source>this format holds only points, only lines or only polygons, and the layer has {types}. Write to a GeoPackage, or convert one geometry type at a time.</source>
      <translation>ta zapis hrani samo točke, samo linije ali samo poligone, sloj pa vsebuje {types}. Zapišite v GeoPackage ali pretvorite vsak tip geometrije posebej.</translation>
    </message>
    <message>
      <source>characters that its encoding lacks become question marks.</source>
      <translation>znaki, ki jih njegovo kodiranje nima, postanejo vprašaji.</translation>
    </message>
    <message>
      <source>NULL becomes 0 or an empty text.</source>
      <translation>NULL postane 0 ali prazno besedilo.</translation>
    </message>
    <message>
      <source>numbers lose decimals.</source>
      <translation>števila izgubijo decimalke.</translation>
    </message>
    <message>
      <source>times lose their time zone.</source>
      <translation>časi izgubijo časovni pas.</translation>
    </message>
    <message>
      <source>times lose their milliseconds.</source>
      <translation>časi izgubijo milisekunde.</translation>
    </message>
    <message>
      <source>spreadsheets misread dates before March 1900.</source>
      <translation>preglednice napačno preberejo datume pred marcem 1900.</translation>
    </message>
    <message>
      <source>an empty text becomes NULL.</source>
      <translation>prazno besedilo postane NULL.</translation>
    </message>
    <message>
      <source>spaces around a text are lost.</source>
      <translation>presledki pred besedilom in za njim se izgubijo.</translation>
    </message>
    <message>
      <source>line breaks are written as \n.</source>
      <translation>prelomi vrstic so zapisani kot \n.</translation>
    </message>
    <message>
      <source>texts are cut at 254 characters.</source>
      <translation>besedila so odrezana pri 254 znakih.</translation>
    </message>
    <message>
      <source>control characters become spaces.</source>
      <translation>kontrolni znaki postanejo presledki.</translation>
    </message>
    <message>
      <source>a text that would become a formula gets an apostrophe in front.</source>
      <translation>besedilo, ki bi postalo formula, dobi na začetku opuščaj.</translation>
    </message>
    <message>
      <source>a .dbf is only a shapefile's table. Write to .shp or .csv.</source>
      <translation>datoteka .dbf je le tabela datoteke shapefile. Zapišite v .shp ali .csv.</translation>
    </message>
    <message>
      <source>this format holds only WGS 84. Convert to wgs84.</source>
      <translation>ta zapis podpira le WGS 84. Pretvorite v wgs84.</translation>
    </message>
    <message>
      <source>Joined and virtual fields are frozen: the result stores the values that they had before the conversion, and will not update them: {names}.</source>
      <translation>Pridružena in navidezna polja so zamrznjena: rezultat hrani njihove vrednosti izpred pretvorbe in jih ne bo posodabljal: {names}.</translation>
    </message>
    <message>
      <source>The temporary layer mixes geometry types, so it is a GeoPackage.</source>
      <translation>Začasni sloj vsebuje različne tipe geometrije, zato je zapisan kot GeoPackage.</translation>
    </message>
    <message>
      <source>a table's name cannot hold the sign |.</source>
      <translation>ime tabele ne sme vsebovati znaka |.</translation>
    </message>
    <message>
      <source>no table can be added to this kind of database. Choose another file.</source>
      <translation>v zbirko podatkov te vrste ni mogoče dodati tabele. Izberite drugo datoteko.</translation>
    </message>
    <message>
      <source>the name {table} belongs to something in it that is not a layer, or to the format itself. Choose another name for the table.</source>
      <translation>ime {table} že pripada nečemu v datoteki, kar ni sloj, ali formatu samemu. Izberite drugo ime tabele.</translation>
    </message>
    <message>
      <source>These constraints, indexes or triggers went with the old table {table}: {names}.</source>
      <translation>S staro tabelo {table} so bile odstranjene te omejitve, indeksi ali prožilci: {names}.</translation>
    </message>
    <message>
      <source>the destination names no table.</source>
      <translation>v izhodu ni navedena tabela.</translation>
    </message>
    <message>
      <source>only {count} of {total} features arrived.</source>
      <translation>zapisanih je le {count} od {total} elementov.</translation>
    </message>
    <message>
      <source>The unfinished table {table} could not be removed.</source>
      <translation>Nedokončane tabele {table} ni bilo mogoče odstraniti.</translation>
    </message>
    <message>
      <source>the database's table spatial_ref_sys lacks {code}.</source>
      <translation>v tabeli spatial_ref_sys te zbirke podatkov ni sistema {code}.</translation>
    </message>
    <message>
      <source>the old table cannot be replaced, and is kept: {cause}. Choose another name for the table.</source>
      <translation>stare tabele ni mogoče zamenjati, zato je ohranjena: {cause}. Izberite drugo ime tabele.</translation>
    </message>
    <message>
      <source>it is a view, or a table with partitions, row security or replication, which a new one would lack. Choose another name for the table.</source>
      <translation>to je pogled ali tabela s particijami, zaščito vrstic ali replikacijo, česar nova ne bi imela. Izberite drugo ime tabele.</translation>
    </message>
    <message>
      <source>The other layers in {path} are kept.</source>
      <translation>Drugi sloji v {path} so ohranjeni.</translation>
    </message>
    <message>
      <source>the new table's fields, ids or CRS do not suit what depends on the old one: {names}. Choose another name for the table.</source>
      <translation>polja, identifikatorji ali koordinatni sistem nove tabele ne ustrezajo temu, kar je odvisno od stare: {names}. Izberite drugo ime tabele.</translation>
    </message>
    <message>
      <source>Another table has a different domain {old}, so this one's is named {new}.</source>
      <translation>Druga tabela ima drugačno domeno {old}, zato se domena te tabele imenuje {new}.</translation>
    </message>
    <message>
      <source>The field {field} does not hold unique whole numbers. It is kept as an ordinary field, and the GeoPackage's own ids are in {key}.</source>
      <translation>Polje {field} ne vsebuje enoličnih celih števil. Ohranjeno je kot navadno polje, identifikatorji GeoPackage pa so v polju {key}.</translation>
    </message>
    <message>
      <source>the destination cannot be opened.</source>
      <translation>cilja ni mogoče odpreti.</translation>
    </message>
    <message>
      <source>a feature was rejected: {cause}</source>
      <translation>element je bil zavrnjen: {cause}</translation>
    </message>
    <message>
      <source>it is not a layer that features can be added to.</source>
      <translation>to ni sloj, ki bi mu bilo mogoče dodajati elemente.</translation>
    </message>
    <message>
      <source>The features are in {ours}, but {layer}, which they are added to, has the CRS {theirs}.</source>
      <translation>Elementi so v sistemu {ours}, sloj {layer}, ki so mu dodani, pa ima koordinatni sistem {theirs}.</translation>
    </message>
    <message>
      <source>{count} features of this failed run may be left at the end of {layer}.</source>
      <translation>Na koncu sloja {layer} so morda ostali elementi tega neuspelega izvajanja. Njihovo število: {count}.</translation>
    </message>
    <message>
      <source>its CRS was not written. Restart QGIS, and run again.</source>
      <translation>koordinatni sistem ni bil zapisan. Znova zaženite QGIS in ponovite pretvorbo.</translation>
    </message>
    <message>
      <source>The format of {path} does not record the CRS.</source>
      <translation>Zapis datoteke {path} ne hrani koordinatnega sistema.</translation>
    </message>
    <message>
      <source>The fields {names} of {path} hold numbers of over 18 characters, which QGIS and GDAL read back rounded from a shapefile. Write to a GeoPackage.</source>
      <translation>Polja {names} v izhodu {path} vsebujejo števila z več kot 18 znaki, ki jih QGIS in GDAL iz datoteke shapefile prebereta zaokrožena. Zapišite v GeoPackage.</translation>
    </message>
    <message>
      <source>its format cannot be edited.</source>
      <translation>tega zapisa ni mogoče urejati.</translation>
    </message>
    <message>
      <source>Table</source>
      <translation>Tabela</translation>
    </message>
    <message>
      <source>Layers: {names}.</source>
      <translation>Sloji: {names}.</translation>
    </message>
    <message>
      <source>The layer {name} is read by the CRS that the project gives it, {crs}, though its file says {own}.</source>
      <translation>Sloj {name} se bere po koordinatnem sistemu, ki mu ga daje projekt, {crs}, čeprav njegova datoteka navaja {own}.</translation>
    </message>
    <message>
      <source>The layer {name} reads this file with another CRS or other columns than an earlier layer, so it gets a copy of its own.</source>
      <translation>Sloj {name} bere to datoteko z drugim koordinatnim sistemom ali drugimi stolpci kot eden od prejšnjih slojev, zato dobi svojo kopijo.</translation>
    </message>
    <message>
      <source>Its format is not converted. Use gktm:reproject or gktm:reprojectraster.</source>
      <translation>Ta zapis se ne pretvarja. Uporabite gktm:reproject ali gktm:reprojectraster.</translation>
    </message>
    <message>
      <source>Its format holds only WGS 84. QGIS transforms it for drawing.</source>
      <translation>Ta format hrani le WGS 84. QGIS ga za prikaz transformira.</translation>
    </message>
    <message>
      <source>QGIS would not read the converted list alike. Use gktm:reproject on the layer.</source>
      <translation>QGIS pretvorjenega seznama ne bi prebral enako. Na sloju uporabite gktm:reproject.</translation>
    </message>
    <message>
      <source>It reaches too far beyond Slovenia.</source>
      <translation>Sega predaleč iz Slovenije.</translation>
    </message>
    <message>
      <source>It is a view or a query, and does not show just one system's geometries.</source>
      <translation>To je pogled ali poizvedba, ki ne prikazuje geometrij enega samega sistema.</translation>
    </message>
    <message>
      <source>Moves with the project</source>
      <translation>Premakne se s projektom</translation>
    </message>
    <message>
      <source>A scratch layer: the project holds no features of it.</source>
      <translation>Začasni sloj: projekt ne hrani njegovih elementov.</translation>
    </message>
    <message>
      <source>Its data cannot be converted here. QGIS transforms it for drawing.</source>
      <translation>Njegovih podatkov tu ni mogoče pretvoriti. QGIS jih pretvarja sproti, za izris.</translation>
    </message>
    <message>
      <source>It belongs to the project {name}, and QGIS transforms it for drawing. To convert it, convert that project and embed it anew.</source>
      <translation>Pripada projektu {name}; QGIS ga pretvarja sproti, za izris. Če ga želite pretvoriti, pretvorite tisti projekt in ga znova vdelajte.</translation>
    </message>
    <message>
      <source>Embedded</source>
      <translation>Vdelano</translation>
    </message>
    <message>
      <source>Its sources' numbers have not changed.</source>
      <translation>Koordinate njegovih virov se niso spremenile.</translation>
    </message>
    <message>
      <source>Its query mixes converted geometries with others. Check it and its CRS.</source>
      <translation>Njegova poizvedba meša pretvorjene geometrije z drugimi. Preverite poizvedbo in koordinatni sistem sloja.</translation>
    </message>
    <message>
      <source>Follows its sources</source>
      <translation>Sledi svojim virom</translation>
    </message>
    <message>
      <source>Data</source>
      <translation>Podatki</translation>
    </message>
    <message>
      <source>Other layers are drawn by</source>
      <translation>Model za izris drugih slojev</translation>
    </message>
    <message>
      <source>Conversion of a project</source>
      <translation>Pretvorba projekta</translation>
    </message>
    <message>
      <source>Source</source>
      <translation>Vir</translation>
    </message>
    <message>
      <source>The data is in {path}.</source>
      <translation>Podatki so v mapi {path}.</translation>
    </message>
    <message>
      <source>These pictures or forms are missing: {names}.</source>
      <translation>Manjkajo te slike ali obrazci: {names}.</translation>
    </message>
    <message>
      <source>Filters and expressions that hold coordinates or an old CRS are unchanged: {count}. The report lists them; the first is {text}.</source>
      <translation>Filtri in izrazi, ki vsebujejo koordinate ali stari koordinatni sistem, so ostali nespremenjeni: {count}. Našteti so v poročilu; prvi je {text}.</translation>
    </message>
    <message>
      <source>Numbers that were not moved</source>
      <translation>Števila, ki niso bila premaknjena</translation>
    </message>
    <message>
      <source>Where</source>
      <translation>Kje</translation>
    </message>
    <message>
      <source>Numbers</source>
      <translation>Števila</translation>
    </message>
    <message>
      <source>Filters and expressions to check</source>
      <translation>Filtri in izrazi, ki jih je treba preveriti</translation>
    </message>
    <message>
      <source>Holds</source>
      <translation>Vsebuje</translation>
    </message>
    <message>
      <source>Text</source>
      <translation>Besedilo</translation>
    </message>
    <message>
      <source>Layers</source>
      <translation>Sloji</translation>
    </message>
    <message>
      <source>Layer</source>
      <translation>Sloj</translation>
    </message>
    <message>
      <source>Places in the copy with numbers that still look like the old view or extents: {count}. The report lists them; the first is {where}, with {numbers}.</source>
      <translation>Mesta v kopiji s števili, ki so še vedno videti kot stari pogled ali obsegi: {count}. Našteta so v poročilu; prvo je {where}, s števili {numbers}.</translation>
    </message>
    <message>
      <source>Labels</source>
      <translation>Napisi</translation>
    </message>
    <message>
      <source>The map's units change. Check the sizes that styles give in map units.</source>
      <translation>Enote karte se spremenijo. Preverite velikosti, ki jih slogi podajajo v enotah karte.</translation>
    </message>
    <message>
      <source>It has no CRS, so its views, annotations and layout maps were not moved.</source>
      <translation>Nima koordinatnega sistema, zato pogledi, zabeležke in karte v postavitvah niso bili premaknjeni.</translation>
    </message>
    <message>
      <source>a project's name must end in .qgz or .qgs.</source>
      <translation>ime projekta se mora končati na .qgz ali .qgs.</translation>
    </message>
    <message>
      <source>that project is open. Close it, or choose another.</source>
      <translation>ta projekt je odprt. Zaprite ga ali izberite drugega.</translation>
    </message>
    <message>
      <source>Labels are placed by the fields {names}, which are virtual or joined and were not moved. Check them.</source>
      <translation>Lego napisov določajo polja {names}, ki so navidezna ali pridružena in niso bila premaknjena. Preverite jih.</translation>
    </message>
    <message>
      <source>Its hand-placed labels cannot be moved.</source>
      <translation>Ročno postavljenih napisov ni mogoče premakniti.</translation>
    </message>
    <message>
      <source>Keeps its source</source>
      <translation>Obdrži svoj vir</translation>
    </message>
    <message>
      <source>Without a CRS, QGIS draws its numbers as they are, probably at the wrong place.</source>
      <translation>Brez koordinatnega sistema QGIS izriše koordinate takšne, kot so, verjetno na napačnem mestu.</translation>
    </message>
    <message>
      <source>The map view</source>
      <translation>Pogled karte</translation>
    </message>
    <message>
      <source>An annotation</source>
      <translation>Zabeležka</translation>
    </message>
    <message>
      <source>{thing} cannot be moved, and keeps the CRS {crs}.</source>
      <translation>{thing}: premik ni mogoč, zato ostane koordinatni sistem {crs}.</translation>
    </message>
    <message>
      <source>The advertised WMS extent</source>
      <translation>Objavljeni obseg WMS</translation>
    </message>
    <message>
      <source>The bookmark {name}</source>
      <translation>Zaznamek {name}</translation>
    </message>
    <message>
      <source>{layout}: the map {name}</source>
      <translation>{layout}: karta {name}</translation>
    </message>
    <message>
      <source>{thing} shows a grid of {system} beside the target's, and keeps it.</source>
      <translation>{thing} poleg ciljnega sistema prikazuje mrežo sistema {system} in jo obdrži.</translation>
    </message>
    <message>
      <source>{thing} is now in other units. Check its scale and its grid.</source>
      <translation>{thing} je zdaj v drugih enotah. Preverite merilo in mrežo.</translation>
    </message>
    <message>
      <source>A 3D view</source>
      <translation>Pogled 3D</translation>
    </message>
    <message>
      <source>It is resampled, as no georeference would place it within half a pixel.</source>
      <translation>Raster je prevzorčen, ker bi vsaka georeferenca odstopala za več kot pol piksla.</translation>
    </message>
    <message>
      <source>Only its georeference changes.</source>
      <translation>Spremeni se le georeferenca.</translation>
    </message>
    <message>
      <source>the format {name} cannot hold this raster. Choose .tif.</source>
      <translation>zapis {name} za to ni primeren. Izberite .tif.</translation>
    </message>
    <message>
      <source>The heights were whole numbers, and are written with decimals.</source>
      <translation>Višine so bile cela števila, zapisane pa so z decimalkami.</translation>
    </message>
    <message>
      <source>The raster's values are in {unit}, not metres.</source>
      <translation>Vrednosti rastra so v enoti {unit} in ne v metrih.</translation>
    </message>
    <message>
      <source>The raster holds {value}, which is not a height in metres. If it means “no data”, set it as the layer's nodata value.</source>
      <translation>Raster vsebuje vrednost {value}, ki ni višina v metrih. Če pomeni »ni podatka«, jo tako nastavite v lastnostih sloja.</translation>
    </message>
    <message>
      <source>The value {value} is not a height, and stays. If it means “no data”, set it as the layer's nodata value.</source>
      <translation>Vrednost {value} ni višina in ostane nespremenjena. Če pomeni »ni podatka«, jo tako nastavite v lastnostih sloja.</translation>
    </message>
    <message>
      <source>A palette's colours cannot be averaged, so nearest neighbour is used.</source>
      <translation>Barv palete ni mogoče povprečiti, zato je uporabljen najbližji sosed.</translation>
    </message>
    <message>
      <source>Classes cannot be averaged, so nearest neighbour is used.</source>
      <translation>Razredov ni mogoče povprečiti, zato je uporabljen najbližji sosed.</translation>
    </message>
    <message>
      <source>The value {value} is blended with its neighbours. If it means “no data”, set it as the layer's nodata value.</source>
      <translation>Vrednost {value} se meša s sosednjimi. Če pomeni »ni podatka«, jo tako nastavite v lastnostih sloja.</translation>
    </message>
    <message>
      <source>Pixels without data get the value {value}.</source>
      <translation>Piksli brez podatka dobijo vrednost {value}.</translation>
    </message>
    <message>
      <source>Pixels beyond the raster's turned edges are hidden by a mask.</source>
      <translation>Piksle zunaj zasukanih robov rastra skrije maska.</translation>
    </message>
    <message>
      <source>A file can have only one nodata value, so the layer's other nodata values become visible. Resampling hides them.</source>
      <translation>Datoteka ima le eno vrednost »ni podatka«, zato so druge, nastavljene na sloju, vidne. Prevzorčenje jih skrije.</translation>
    </message>
    <message>
      <source>The file holds several images, and only the first is converted.</source>
      <translation>Datoteka vsebuje več slik, pretvorjena pa je le prva.</translation>
    </message>
    <message>
      <source>This format compresses the pixels anew, with some loss.</source>
      <translation>Ta format piksle znova stisne, z nekaj izgube.</translation>
    </message>
    <message>
      <source>this format cannot hold the new georeference. Choose .tif.</source>
      <translation>ta format ne more hraniti nove georeference. Izberite .tif.</translation>
    </message>
    <message>
      <source>This format cannot name the CRS, which is “{system}”.</source>
      <translation>Ta format ne more navesti koordinatnega sistema, ki je »{system}«.</translation>
    </message>
    <message>
      <source>New fields, in “{system}”: {names}.</source>
      <translation>Nova polja v sistemu »{system}«: {names}.</translation>
    </message>
    <message>
      <source>Degrees, minutes and seconds are in “{system}”.</source>
      <translation>Stopinje, minute in sekunde so v sistemu »{system}«.</translation>
    </message>
    <message>
      <source>It has more than one vertex, so it has no single pair of coordinates.</source>
      <translation>Ima več kot eno točko, zato nima enega samega para koordinat.</translation>
    </message>
    <message>
      <source>The members {names} seem to hold coordinates too, and were not converted.</source>
      <translation>Tudi člani {names} so videti, kot da vsebujejo koordinate, in niso bili pretvorjeni.</translation>
    </message>
    <message>
      <source>The reference {name} has no CRS. Choose a layer whose CRS you trust.</source>
      <translation>Referenčni sloj {name} nima koordinatnega sistema. Izberite sloj, katerega koordinatnemu sistemu zaupate.</translation>
    </message>
    <message>
      <source>Median distance to the reference: {old} m read as D48/GK, {new} m read as D96/TM.</source>
      <translation>Mediana razdalj do referenčnega sloja: {old} m pri branju kot D48/GK, {new} m pri branju kot D96/TM.</translation>
    </message>
    <message>
      <source>The layer's CRS is {crs}, but its numbers are in {system}.</source>
      <translation>Koordinatni sistem sloja je {crs}, njegove koordinate pa so v sistemu {system}.</translation>
    </message>
    <message>
      <source>QGIS cannot transform the reference {name} to D96/TM.</source>
      <translation>QGIS referenčnega sloja {name} ne more pretvoriti v D96/TM.</translation>
    </message>
    <message>
      <source>The layer has no geometry, so nothing is converted. For a list of coordinates, use gktm:convertfile or gktm:pointsfromfile.</source>
      <translation>Sloj nima geometrije, zato ni nič pretvorjeno. Za seznam koordinat uporabite gktm:convertfile ali gktm:pointsfromfile.</translation>
    </message>
    <message>
      <source>The layer's style places labels at fixed coordinates, which are not converted: {texts}.</source>
      <translation>Slog sloja postavlja oznake na stalne koordinate, ki niso pretvorjene: {texts}.</translation>
    </message>
    <message>
      <source>QGIS reads a drawing's blocks, arcs and dimensions as plain lines. To keep the drawing as it is, convert it with gktm:convertfile.</source>
      <translation>QGIS prebere bloke, loke in kotiranje v risbi kot navadne linije. Če želite risbo ohraniti, kot je, jo pretvorite z gktm:convertfile.</translation>
    </message>
    <message>
      <source>MapInfo's text objects become points, and their texts are lost.</source>
      <translation>Besedilni objekti MapInfo postanejo točke, njihova besedila pa se izgubijo.</translation>
    </message>
    <message>
      <source>Column {column} keeps the heights as they were; the converted ones are the points' Z.</source>
      <translation>V stolpcu {column} ostanejo prvotne višine; pretvorjene so v koordinati Z točk.</translation>
    </message>
    <message>
      <source>The table changed while it was being read.</source>
      <translation>Tabela se je med branjem spremenila.</translation>
    </message>
    <message>
      <source>Its format holds only WGS 84. Use gktm:reproject to make another.</source>
      <translation>Ta format hrani le WGS 84. Za drug format uporabite gktm:reproject.</translation>
    </message>
    <message>
      <source>QGIS writes it anew, so only its features and their attributes are kept.</source>
      <translation>QGIS datoteko zapiše na novo, zato se ohranijo le elementi in njihovi atributi.</translation>
    </message>
    <message>
      <source>Hand-placed labels are moved, in the fields {names}.</source>
      <translation>Ročno postavljene oznake so premaknjene, in sicer v poljih {names}.</translation>
    </message>
    <message>
      <source>Hand-placed labels that cannot be converted keep their old position: {count}.</source>
      <translation>Ročno postavljene oznake, ki jih ni mogoče pretvoriti, ostanejo na starem mestu: {count}.</translation>
    </message>
    <message>
      <source>Bearings and grid distances are on “{system}”.</source>
      <translation>Smerni koti in ravninske razdalje so v sistemu »{system}«.</translation>
    </message>
    <message>
      <source>The layer has arcs. Each is written and measured as its chord.</source>
      <translation>Sloj vsebuje loke. Vsak je zapisan in izmerjen kot tetiva.</translation>
    </message>
    <message>
      <source>Outside the zone</source>
      <translation>Zunaj cone</translation>
    </message>
    <message>
      <source>North or south of Slovenia</source>
      <translation>Severno ali južno od Slovenije</translation>
    </message>
    <message>
      <source>Failed (see the attribute table)</source>
      <translation>Brez rezultata (glejte atributno tabelo)</translation>
    </message>
    <message>
      <source>3° zone</source>
      <translation>Cona širine 3°</translation>
    </message>
    <message>
      <source>Extension to 3°15′</source>
      <translation>Razširitev na 3°15′</translation>
    </message>
    <message>
      <source>Central meridian, 15° E</source>
      <translation>Srednji meridian, 15° V</translation>
    </message>
    <message>
      <source>Bearings and distances of segments</source>
      <translation>Smerni koti in dolžine daljic</translation>
    </message>
    <message>
      <source>Writes one feature for each segment of a line, with its grid bearing (bearing, in degrees clockwise from grid north), its length on the grid (grid_dist) and on the ellipsoid (ell_dist), in metres. Heights are ignored. A layer in degrees is measured on the national grid of its datum. An arc is measured as its chord.</source>
      <translation>Za vsako daljico linije zapiše en element s smernim kotom (bearing, v stopinjah sourno od projekcijskega severa), ravninsko razdaljo (grid_dist) in razdaljo na elipsoidu (ell_dist) v metrih. Višine se ne upoštevajo. Sloj v stopinjah se meri v državnem ravninskem sistemu njegovega datuma. Lok se meri po tetivi.</translation>
    </message>
    <message>
      <source>Segments</source>
      <translation>Daljice</translation>
    </message>
    <message>
      <source>Add coordinate fields</source>
      <translation>Dodaj polja s koordinatami</translation>
    </message>
    <message>
      <source>Adds each point's coordinates in the target system as fields: y and x for D48, e and n for D96/TM, lat and lon for degrees. The geometry is not changed. No field is overwritten, and the new names fit a shapefile. Degrees, minutes and seconds, scale factor, convergence and unmodulated coordinates refer to the target's datum.</source>
      <translation>Vsaki točki doda koordinate v ciljnem sistemu kot polja: y in x za D48, e in n za D96/TM, lat in lon za stopinje. Geometrija se ne spremeni. Nobeno polje ni prepisano, nova imena pa ustrezajo zapisu shapefile. Stopinje, minute in sekunde, linijsko merilo, konvergenca in nemodulirane koordinate se nanašajo na datum ciljnega sistema.</translation>
    </message>
    <message>
      <source>With target heights, the converted Z is added too, as h_ell, h_svs2000 or h_svs2010.</source>
      <translation>Če izberete ciljne višine, doda tudi pretvorjeni Z kot h_ell, h_svs2000 ali h_svs2010.</translation>
    </message>
    <message>
      <source>Field name prefix</source>
      <translation>Predpona imen polj</translation>
    </message>
    <message>
      <source>Add degrees, minutes and seconds</source>
      <translation>Dodaj stopinje, minute in sekunde</translation>
    </message>
    <message>
      <source>Add scale factor and meridian convergence</source>
      <translation>Dodaj linijsko merilo in meridiansko konvergenco</translation>
    </message>
    <message>
      <source>Add unmodulated coordinates</source>
      <translation>Dodaj nemodulirane koordinate</translation>
    </message>
    <message>
      <source>With coordinates</source>
      <translation>S koordinatami</translation>
    </message>
    <message>
      <source>Check layer against the zone</source>
      <translation>Preveri sloj glede na cono</translation>
    </message>
    <message>
      <source>Finds the features that reach beyond the 3°15′ zone (13°22′30″ to 16°37′30″ E) or beyond 45.40° to 46.90° N, and those with unusable coordinates. Each gets one point, at its worst vertex. The layer itself is not changed.</source>
      <translation>Poišče elemente, ki segajo iz cone širine 3°15′ (od 13°22′30″ do 16°37′30″ vzhodno) ali iz pasu od 45,40° do 46,90° severno, in tiste z neuporabnimi koordinatami. Vsak dobi eno točko, v lomni točki, ki najbolj odstopa. Sam sloj se ne spremeni.</translation>
    </message>
    <message>
      <source>Swap east and north</source>
      <translation>Zamenjaj vzhod in sever</translation>
    </message>
    <message>
      <source>Features with a warning</source>
      <translation>Elementi z opozorilom</translation>
    </message>
    <message>
      <source>&lt;b&gt;“Geographic” is two things.&lt;/b&gt; D48 geographic (d48geo) is on the Bessel ellipsoid and lies about 370 m from what a GPS shows. For GPS and web maps choose WGS 84 (wgs84). It is taken as equal to D96 geographic (d96geo), though the two have drifted about a metre apart.</source>
      <translation>&lt;b&gt;Geografske koordinate so dvojne.&lt;/b&gt; D48 geografski (d48geo) je na Besslovem elipsoidu in je približno 370 m od tega, kar kaže GPS. Za GPS in spletne karte izberite WGS 84 (wgs84). Ta velja za enakega sistemu D96 geografski (d96geo), čeprav sta se razmaknila že za približno meter.</translation>
    </message>
    <message>
      <source>&lt;b&gt;Between D48 and D96&lt;/b&gt; the national triangle model of GURS is used: the file in “Tie points”, else the installed model, else the built-in version 3.0. The log names it. A point outside the model fails. Helmert reproduces QGIS's own result.</source>
      <translation>&lt;b&gt;Med D48 in D96&lt;/b&gt; se uporabi državni trikotniški model GURS: datoteka pod »Vezne točke«, sicer nameščeni model, sicer vgrajena različica 3.0. Model je naveden v dnevniku. Točka zunaj modela nima rezultata. Helmertova transformacija ponovi rezultat programa QGIS.</translation>
    </message>
    <message>
      <source>&lt;b&gt;Heights&lt;/b&gt; stay as they are unless you choose target heights. They are then converted by GURS's grids, which “Download the official models” installs. Their system is read from a compound or 3D CRS; without one, choose it. To convert only the heights, keep the target system the same as the source.</source>
      <translation>&lt;b&gt;Višine&lt;/b&gt; ostanejo enake, razen če izberete ciljne višine. Tedaj se pretvorijo z mrežama GURS, ki ju namesti »Prenesi uradne modele«. Njihov sistem se prebere iz sestavljenega ali trirazsežnega koordinatnega sistema; če ga ni, ga izberite sami. Za pretvorbo samih višin naj bo ciljni sistem enak izvornemu.</translation>
    </message>
    <message>
      <source>Input layer</source>
      <translation>Vhodni sloj</translation>
    </message>
    <message>
      <source>Source system</source>
      <translation>Izvorni sistem</translation>
    </message>
    <message>
      <source>System of data without a CRS</source>
      <translation>Sistem podatkov brez koordinatnega sistema</translation>
    </message>
    <message>
      <source>Method between D48 and D96</source>
      <translation>Metoda med D48 in D96</translation>
    </message>
    <message>
      <source>Source heights</source>
      <translation>Izvorne višine</translation>
    </message>
    <message>
      <source>Target heights</source>
      <translation>Ciljne višine</translation>
    </message>
    <message>
      <source>Tie points (GURS's text file or tinshift JSON)</source>
      <translation>Vezne točke (besedilna datoteka GURS ali tinshift JSON)</translation>
    </message>
    <message>
      <source>Zone warnings</source>
      <translation>Opozorila o coni</translation>
    </message>
    <message>
      <source>Features written</source>
      <translation>Zapisani elementi</translation>
    </message>
    <message>
      <source>Features that failed</source>
      <translation>Elementi brez rezultata</translation>
    </message>
    <message>
      <source>HTML files</source>
      <translation>Datoteke HTML</translation>
    </message>
    <message>
      <source>Report</source>
      <translation>Poročilo</translation>
    </message>
    <message>
      <source>Separator, decimal mark, encoding, header and coordinate columns are detected, and the log says what was found. Columns that are plainly named as coordinates are taken; the numbers decide which is east, so X may be either axis. You must choose the source system: the numbers cannot tell D48/GK from D96/TM.</source>
      <translation>Ločilo stolpcev, decimalno ločilo, kodiranje, glava in stolpca s koordinatama se prepoznajo samodejno, izbira pa je navedena v dnevniku. Uporabita se stolpca, ki sta jasno poimenovana kot koordinati; kateri je vzhod, odločijo števila, zato je X lahko katera koli os. Izvorni sistem morate izbrati sami: iz števil ni mogoče ločiti D48/GK od D96/TM.</translation>
    </message>
    <message>
      <source>East or longitude column (name or number)</source>
      <translation>Stolpec z vzhodom ali geografsko dolžino (ime ali številka)</translation>
    </message>
    <message>
      <source>North or latitude column (name or number)</source>
      <translation>Stolpec s severom ali geografsko širino (ime ali številka)</translation>
    </message>
    <message>
      <source>Height column (name or number)</source>
      <translation>Stolpec z višino (ime ali številka)</translation>
    </message>
    <message>
      <source>Form of angles without signs</source>
      <translation>Oblika kotov brez znakov</translation>
    </message>
    <message>
      <source>Convert every pair of coordinate columns</source>
      <translation>Pretvori vse pare koordinatnih stolpcev</translation>
    </message>
    <message>
      <source>Encoding, such as windows-1250</source>
      <translation>Kodiranje, na primer windows-1250</translation>
    </message>
    <message>
      <source>getting-started</source>
      <translation>hitri-zacetek</translation>
    </message>
    <message>
      <source>All algorithms and their parameters</source>
      <translation>Vsi algoritmi in njihovi parametri</translation>
    </message>
    <message>
      <source>{name} is required.</source>
      <translation>Parameter {name} je obvezen.</translation>
    </message>
    <message>
      <source>{name} must be a whole number.</source>
      <translation>Parameter {name} mora biti celo število.</translation>
    </message>
    <message>
      <source>Tie points belong to the method triangles, not to {name}.</source>
      <translation>Vezne točke sodijo k metodi triangles in ne k metodi {name}.</translation>
    </message>
    <message>
      <source>Convert a file (list, shapefile, GeoPackage, DXF, raster)</source>
      <translation>Pretvori datoteko (seznam, SHP, GeoPackage, DXF, raster)</translation>
    </message>
    <message>
      <source>Writes a file again in another system and in its own format. Only the coordinates change: a shapefile keeps its table, a GeoPackage its styles and other tables, and a DXF drawing its blocks and dimensions. A raster keeps its pixels, if a new georeference places them within half a pixel. For a file without a CRS, choose the source system.</source>
      <translation>Datoteko znova zapiše v drugem sistemu in v njenem formatu. Spremenijo se le koordinate: datoteka SHP ohrani tabelo, GeoPackage sloge in druge tabele, risba DXF bloke in kotiranje, raster pa piksle, če je to točno na pol piksla. Za datoteko brez koordinatnega sistema izberite izvorni sistem.</translation>
    </message>
    <message>
      <source>&lt;b&gt;In a text list&lt;/b&gt;, column names that would now mislead change too. A row without usable coordinates is kept, with FAILED: before its old values, and its line number is reported.</source>
      <translation>&lt;b&gt;V besedilnem seznamu&lt;/b&gt; se spremenijo tudi imena stolpcev, ki bi sicer zavajala. Vrstica brez uporabnih koordinat ostane, pred njenimi starimi vrednostmi je FAILED:, njena številka pa je sporočena.</translation>
    </message>
    <message>
      <source>Decimals (if not set, enough for a millimetre)</source>
      <translation>Decimalke (če niso podane, dovolj za milimeter)</translation>
    </message>
    <message>
      <source>All files</source>
      <translation>Vse datoteke</translation>
    </message>
    <message>
      <source>Text lists</source>
      <translation>Besedilni seznami</translation>
    </message>
    <message>
      <source>Converted file</source>
      <translation>Pretvorjena datoteka</translation>
    </message>
    <message>
      <source>Convert a folder</source>
      <translation>Pretvori mapo</translation>
    </message>
    <message>
      <source>Writes a new folder tree with the same names. Shapefiles, GeoPackages, DXF drawings, rasters and coordinate lists keep all but their coordinates; other vector formats are written anew. Each file is converted from its own CRS. Files that are already in the target system, or are not geodata, are copied.</source>
      <translation>Zapiše novo drevo map z enakimi imeni. Datoteke SHP, GeoPackage, risbe DXF, rastri in seznami koordinat ohranijo vse razen koordinat; drugi vektorski formati se zapišejo na novo. Vsaka datoteka se pretvori glede na svoj koordinatni sistem. Kar je že v ciljnem sistemu in kar niso prostorski podatki, se kopira.</translation>
    </message>
    <message>
      <source>Geodata that cannot be converted is left out and listed in the report. So is data without a CRS, unless you say which system it is in. The input is not changed, and the output must be a new or an empty folder.</source>
      <translation>Prostorski podatki, ki jih ni mogoče pretvoriti, so izpuščeni in navedeni v poročilu. Enako velja za podatke brez koordinatnega sistema, razen če poveste, v katerem so. Vhod se ne spremeni, izhod pa mora biti nova ali prazna mapa.</translation>
    </message>
    <message>
      <source>Converted folder</source>
      <translation>Pretvorjena mapa</translation>
    </message>
    <message>
      <source>Convert a project</source>
      <translation>Pretvori projekt</translation>
    </message>
    <message>
      <source>Writes a copy of a project in another system, with its data in a folder beside it. Styles, forms, joins and layouts go on working. Views, bookmarks, annotations, hand-placed labels and layout maps move too. The original and its data are not changed. Without a project file, the open project is taken: save it first.</source>
      <translation>Zapiše kopijo projekta v drugem sistemu, podatke pa v mapo ob njej. Slogi, obrazci, združitve in postavitve delujejo še naprej. Premaknejo se tudi pogledi, zaznamki, zabeležke, ročno postavljeni napisi in karte v postavitvah. Izvirnik in njegovi podatki se ne spremenijo. Če datoteke projekta ne navedete, se uporabi odprti projekt: najprej ga shranite.</translation>
    </message>
    <message>
      <source>Each file is converted once, by the CRS that its layer has in the project. Database and web layers, and whatever cannot be converted, keep their source and are drawn by the national model. The report says what became of each layer, and lists the filters and expressions that hold coordinates or an old CRS.</source>
      <translation>Vsaka datoteka se pretvori enkrat, po koordinatnem sistemu, ki ga ima njen sloj v projektu. Sloji iz zbirk podatkov in s spleta ter vse, česar ni mogoče pretvoriti, obdržijo svoj vir in se izrisujejo po državnem modelu. Poročilo pove, kaj se je zgodilo z vsakim slojem, in našteje filtre in izraze, ki vsebujejo koordinate ali stari koordinatni sistem.</translation>
    </message>
    <message>
      <source>QGIS projects</source>
      <translation>Projekti QGIS</translation>
    </message>
    <message>
      <source>Project (if not set, the open one)</source>
      <translation>Projekt (če ni določen, odprti projekt)</translation>
    </message>
    <message>
      <source>Converted project</source>
      <translation>Pretvorjeni projekt</translation>
    </message>
    <message>
      <source>Download the official models</source>
      <translation>Prenesi uradne modele</translation>
    </message>
    <message>
      <source>Downloads and installs GURS's triangle model 4.0 and its two height models, 0.3 MB in all, with QGIS's proxy settings. Version 4.0 becomes the default for every conversion between D48 and D96.</source>
      <translation>Prenese in namesti trikotniški model GURS 4.0 in oba višinska modela, skupaj 0,3 MB, z nastavitvami posredniškega strežnika v QGIS. Različica 4.0 postane privzeta za vse transformacije med D48 in D96.</translation>
    </message>
    <message>
      <source>Only content with the known checksum is accepted. If any of the three fails, nothing is changed; files can be installed with gktm:installmodel and gktm:installheights.</source>
      <translation>Sprejme le vsebino z znano kontrolno vsoto. Če kateri od treh prenosov ne uspe, se nič ne spremeni; datoteke lahko namestite z gktm:installmodel in gktm:installheights.</translation>
    </message>
    <message>
      <source>The models are © Geodetska uprava Republike Slovenije, CC BY 4.0. They come from:</source>
      <translation>Modeli so © Geodetska uprava Republike Slovenije, CC BY 4.0. Prenesejo se z naslovov:</translation>
    </message>
    <message>
      <source>Identify a layer's grid</source>
      <translation>Ugotovi koordinatni sistem sloja</translation>
    </message>
    <message>
      <source>Tells whether a layer's numbers are in D48/GK or in D96/TM, whatever its CRS says. The two look alike, but lie 610 m apart. A sample of the layer is read both ways and compared with a reference: a layer in any CRS that you trust, and that shows some of the same things, such as buildings, roads or parcels.</source>
      <translation>Pove, ali so koordinate sloja v D48/GK ali v D96/TM, ne glede na njegov koordinatni sistem. Koordinate obeh sistemov so si podobne, a so 610 m narazen. Vzorec sloja se prebere na oba načina in primerja z referenčnim slojem: ta je lahko v katerem koli koordinatnem sistemu, ki mu zaupate, prikazovati pa mora nekaj istih stvari, na primer stavbe, ceste ali parcele.</translation>
    </message>
    <message>
      <source>The answer (SYSTEM) is d48gk or d96tm only if one reading is at least three times nearer, and chance or a regular pattern cannot explain that. Otherwise it is undecided. Both distances are medians, in metres. No layer is changed.</source>
      <translation>Odgovor (SYSTEM) je d48gk ali d96tm le, če je eno branje vsaj trikrat bliže in tega ni mogoče pojasniti z naključjem ali pravilnim vzorcem. Sicer je undecided. Obe razdalji sta mediani, v metrih. Noben sloj se ne spremeni.</translation>
    </message>
    <message>
      <source>Reference layer, whose CRS you trust</source>
      <translation>Referenčni sloj, katerega koordinatnemu sistemu zaupate</translation>
    </message>
    <message>
      <source>Grid: d48gk, d96tm or undecided</source>
      <translation>Sistem: d48gk, d96tm ali undecided</translation>
    </message>
    <message>
      <source>Distance if read as D48/GK</source>
      <translation>Razdalja pri branju kot D48/GK</translation>
    </message>
    <message>
      <source>Distance if read as D96/TM</source>
      <translation>Razdalja pri branju kot D96/TM</translation>
    </message>
    <message>
      <source>Reason for the answer</source>
      <translation>Razlog za odgovor</translation>
    </message>
    <message>
      <source>Install a height model</source>
      <translation>Namesti višinski model</translation>
    </message>
    <message>
      <source>Checks one of GURS's two height grids and stores it in your QGIS profile, where it survives plugin upgrades. SLO-VRP2016/Koper joins ellipsoidal heights with SVS2010, and SLO-VTP2024 joins SVS2000 with SVS2010. Run it once for each.</source>
      <translation>Preveri eno od dveh višinskih mrež GURS in jo shrani v vaš profil QGIS, kjer se ob nadgradnji vtičnika ohrani. SLO-VRP2016/Koper povezuje elipsoidne višine s SVS2010, SLO-VTP2024 pa SVS2000 s SVS2010. Zaženite ga enkrat za vsako.</translation>
    </message>
    <message>
      <source>It takes PROJ's GeoTIFF or GURS's text file (.gri, .xyz), and tells the model by its values. A file whose values differ from the published ones is refused. With an internet connection, “Download the official models” is quicker.</source>
      <translation>Sprejme GeoTIFF knjižnice PROJ ali besedilno datoteko GURS (.gri, .xyz) in model prepozna po vrednostih. Datoteko, katere vrednosti se razlikujejo od objavljenih, zavrne. Z internetno povezavo je hitrejši algoritem »Prenesi uradne modele«.</translation>
    </message>
    <message>
      <source>Height grid (.tif, .gri or .xyz)</source>
      <translation>Višinska mreža (.tif, .gri ali .xyz)</translation>
    </message>
    <message>
      <source>Stored model file</source>
      <translation>Shranjena datoteka modela</translation>
    </message>
    <message>
      <source>Stored {name} as {path}.</source>
      <translation>Model {name} je shranjen kot {path}.</translation>
    </message>
    <message>
      <source>Install the national model 4.0</source>
      <translation>Namesti državni model 4.0</translation>
    </message>
    <message>
      <source>Checks a tie-point file, stores it in your QGIS profile and makes it the default for every conversion between D48 and D96. It survives plugin upgrades. To return to the built-in version 3.0, clear the file under Settings → Options → Processing → Providers. With an internet connection, “Download the official models” is quicker.</source>
      <translation>Preveri datoteko veznih točk, jo shrani v vaš profil QGIS in jo nastavi kot privzeto za vse transformacije med D48 in D96. Ob nadgradnji vtičnika se ohrani. Za vrnitev na vgrajeno različico 3.0 izbrišite pot pod Nastavitve → Možnosti → Obdelava → Ponudniki. Z internetno povezavo je hitrejši algoritem »Prenesi uradne modele«.</translation>
    </message>
    <message>
      <source>The Surveying and Mapping Authority (GURS) publishes version 4.0 of the virtual tie points at:</source>
      <translation>Geodetska uprava Republike Slovenije (GURS) objavlja različico 4.0 virtualnih veznih točk na:</translation>
    </message>
    <message>
      <source>Points from a coordinate list</source>
      <translation>Točke iz seznama koordinat</translation>
    </message>
    <message>
      <source>Makes a point layer, with all columns, from a CSV, TXT, XYZ, ASC, XLSX or ODS file or from a loaded table. A row without usable coordinates is kept without a geometry, and its line number is reported. With a height column or target heights, the points get a Z.</source>
      <translation>Ustvari točkovni sloj z vsemi stolpci iz datoteke CSV, TXT, XYZ, ASC, XLSX ali ODS ali iz naložene tabele. Vrstica brez uporabnih koordinat se ohrani brez geometrije, njena številka pa je navedena v dnevniku. S stolpcem z višino ali ciljnimi višinami točke dobijo Z.</translation>
    </message>
    <message>
      <source>Or a loaded table</source>
      <translation>Ali naložena tabela</translation>
    </message>
    <message>
      <source>Sheet of a workbook</source>
      <translation>List delovnega zvezka</translation>
    </message>
    <message>
      <source>Points</source>
      <translation>Točke</translation>
    </message>
    <message>
      <source>Conversion</source>
      <translation>Pretvorba</translation>
    </message>
    <message>
      <source>Checks</source>
      <translation>Preverjanje</translation>
    </message>
    <message>
      <source>Coordinates and bearings</source>
      <translation>Koordinate in smerni koti</translation>
    </message>
    <message>
      <source>Datum and height models</source>
      <translation>Transformacijski in višinski modeli</translation>
    </message>
    <message>
      <source>gktm: Slovenian grids</source>
      <translation>gktm: državni koordinatni sistemi</translation>
    </message>
    <message>
      <source>Reproject layer (D48/GK, D96/TM, GPS)</source>
      <translation>Pretvori sloj (D48/GK, D96/TM, GPS)</translation>
    </message>
    <message>
      <source>Converts a vector layer between Slovenia's old grid D48/GK, the new grid D96/TM and geographic coordinates. Attributes, Z and M stay as they are, and so do curves, except that between a grid and degrees they become straight segments. Hand-placed labels move with their features.</source>
      <translation>Pretvori vektorski sloj med starim ravninskim sistemom D48/GK, novim D96/TM in geografskimi koordinatami. Atributi, Z in M ostanejo nespremenjeni, prav tako krivulje, le da te med ravninskim sistemom in stopinjami postanejo ravni odseki. Ročno postavljene oznake se premaknejo s svojimi elementi.</translation>
    </message>
    <message>
      <source>The source system is recognised from the layer's CRS. If that is missing or wrong, choose the system yourself: the numbers cannot tell D48/GK from D96/TM.</source>
      <translation>Izvorni sistem se prepozna iz koordinatnega sistema sloja. Če ta manjka ali je napačen, sistem izberite sami: iz števil ni mogoče ločiti D48/GK od D96/TM.</translation>
    </message>
    <message>
      <source>&lt;b&gt;Warnings&lt;/b&gt; mark features more than 1°37′30″ from 15° E (outside_zone), south of 45.40° or north of 46.90° (outside_area), or without a result (failed). A failed feature keeps its attributes and gets no geometry.</source>
      <translation>&lt;b&gt;Opozorila&lt;/b&gt; označijo elemente, ki so več kot 1°37′30″ od meridiana 15° (outside_zone), južno od 45,40° ali severno od 46,90° (outside_area) ali brez rezultata (failed). Element brez rezultata obdrži atribute, geometrije pa ne dobi.</translation>
    </message>
    <message>
      <source>Add vertices where lines cross the model's triangles</source>
      <translation>Dodaj lomne točke, kjer linije sekajo trikotnike modela</translation>
    </message>
    <message>
      <source>Reprojected</source>
      <translation>Pretvorjeno</translation>
    </message>
    <message>
      <source>Reproject raster</source>
      <translation>Pretvori raster</translation>
    </message>
    <message>
      <source>Converts a scanned plan, orthophoto or elevation model. Resampling (warp) puts every pixel in its place and keeps the data type, bands, nodata, mask, palette and class names. The other modes leave the pixels alone and report the largest residual: georeference fits a north-up shift and scale, and affine also a slight turn. To its own format, the file then keeps its compression, masks and overviews.</source>
      <translation>Pretvori skeniran načrt, ortofoto ali model višin. Prevzorčenje (warp) postavi vsak piksel na pravo mesto ter ohrani podatkovni tip, kanale, vrednost »ni podatka«, masko, paleto in imena razredov. Druga načina pustita piksle pri miru in sporočita največje odstopanje: georeference prilagodi premik in merilo brez zasuka, affine pa tudi majhen zasuk. Če format ostane isti, datoteka pri tem ohrani stiskanje, maske in piramide.</translation>
    </message>
    <message>
      <source>Input raster</source>
      <translation>Vhodni raster</translation>
    </message>
    <message>
      <source>Mode</source>
      <translation>Način</translation>
    </message>
    <message>
      <source>Resampling</source>
      <translation>Prevzorčenje</translation>
    </message>
    <message>
      <source>Largest residual in metres</source>
      <translation>Največje odstopanje v metrih</translation>
    </message>
    <message>
      <source>Use the national model in this project</source>
      <translation>Uporabi državni model v tem projektu</translation>
    </message>
    <message>
      <source>Makes QGIS itself use the triangle model in this project, for the map and for its own tools: from every D48 CRS to D96/TM, ETRS89, WGS 84 and Web Mercator, and back. Outside the model nothing is transformed. Save the project to keep the setting.</source>
      <translation>QGIS bo v tem projektu za prikaz in za svoja orodja uporabljal trikotniški model: iz vseh koordinatnih sistemov D48 v D96/TM, ETRS89, WGS 84 in Web Mercator ter nazaj. Zunaj modela se nič ne transformira. Shranite projekt, da se nastavitev ohrani.</translation>
    </message>
    <message>
      <source>The project refers to a model file in your profile. A colleague needs this plugin and the same model installed; the plugin then finds their copy when the project opens.</source>
      <translation>Projekt se sklicuje na datoteko modela v vašem profilu. Sodelavec potrebuje ta vtičnik in nameščen isti model; vtičnik nato ob odprtju projekta poišče njegovo kopijo.</translation>
    </message>
    <message>
      <source>Save the project</source>
      <translation>Shrani projekt</translation>
    </message>
    <message>
      <source>Draw the zone</source>
      <translation>Nariši cono</translation>
    </message>
    <message>
      <source>Draws the nominal 3° zone, its two extensions to 3°15′ and the central meridian, between 45.40° and 46.90° N. Edges are true to a centimetre; the meridian is a strip one centimetre wide.</source>
      <translation>Nariše računsko cono širine 3°, obe razširitvi na 3°15′ in srednji meridian med 45,40° in 46,90° severno. Robovi so točni na centimeter; meridian je centimeter širok pas.</translation>
    </message>
    <message>
      <source>System</source>
      <translation>Sistem</translation>
    </message>
    <message>
      <source>Zone</source>
      <translation>Cona</translation>
    </message>
    <message>
      <source>There is no layer with a CRS here. Name the system, such as 'd96tm'.</source>
      <translation>Tu ni sloja s koordinatnim sistemom. Navedite sistem, na primer 'd96tm'.</translation>
    </message>
    <message>
      <source>The plugin gktm is not loaded.</source>
      <translation>Vtičnik gktm ni naložen.</translation>
    </message>
    <message>
      <source>It has more than one vertex, so it has no single height.</source>
      <translation>Ima več kot eno točko, zato nima ene same višine.</translation>
    </message>
    <message>
      <source>{value} is not a geometry.</source>
      <translation>{value} ni geometrija.</translation>
    </message>
    <message>
      <source>Converts a geometry between two systems, with the default datum model. A geometry without a result is an error. It cannot warn: test with gktm_in_zone.</source>
      <translation>Pretvori geometrijo med dvema sistemoma s privzetim modelom transformacije. Geometrija brez rezultata je napaka. Funkcija ne more opozarjati: preverite z gktm_in_zone.</translation>
    </message>
    <message>
      <source>The grid's scale factor at a point, or at a geometry's centroid.</source>
      <translation>Linijsko merilo projekcije v točki ali v težišču geometrije.</translation>
    </message>
    <message>
      <source>The meridian convergence at a point, or at a geometry's centroid: degrees clockwise from true north to grid north.</source>
      <translation>Meridianska konvergenca v točki ali v težišču geometrije: stopinje sourno od geografskega do projekcijskega severa.</translation>
    </message>
    <message>
      <source>The grid bearing from one point to another, from 0 to 360° clockwise from grid north. NULL if the points are equal.</source>
      <translation>Smerni kot od ene točke do druge, od 0 do 360° sourno od projekcijskega severa. NULL, če sta točki enaki.</translation>
    </message>
    <message>
      <source>True if every vertex is in the 3°15′ zone and between 45.40° and 46.90° N.</source>
      <translation>Drži, če so vse lomne točke v coni širine 3°15′ in med 45,40° in 46,90° severno.</translation>
    </message>
    <message>
      <source>Converts a point's Z to another height system. Given a height, such as an attribute, it converts that, at the point or at a geometry's centroid. NULL if there is no height. Outside Slovenia it is an error.</source>
      <translation>Pretvori Z točke v drug višinski sistem. Če podate višino, na primer atribut, pretvori to, in sicer v točki ali v centroidu geometrije. NULL, če višine ni. Zunaj Slovenije je to napaka.</translation>
    </message>
    <message>
      <source>Heights</source>
      <translation>Višine</translation>
    </message>
    <message>
      <source>Syntax</source>
      <translation>Skladnja</translation>
    </message>
    <message>
      <source>Example</source>
      <translation>Primer</translation>
    </message>
    <message>
      <source>Systems</source>
      <translation>Sistemi</translation>
    </message>
    <message>
      <source>Letter case does not matter, and a code such as EPSG:3794 works too.</source>
      <translation>Velikost črk ni pomembna, deluje pa tudi koda, kot je EPSG:3794.</translation>
    </message>
    <message>
      <source>Check against a layer</source>
      <translation>Preverjanje z drugim slojem</translation>
    </message>
    <message>
      <source>Choose a layer whose CRS you trust, and that shows some of the same things. Your data is read as D48/GK and as D96/TM, to see which lies nearer to it.</source>
      <translation>Izberite sloj, katerega koordinatnemu sistemu zaupate in ki prikazuje nekaj istih objektov. Vaši podatki bodo prebrani kot D48/GK in kot D96/TM, da se pokaže, kateri položaj mu je bližji.</translation>
    </message>
    <message>
      <source>Check</source>
      <translation>Preveri</translation>
    </message>
    <message>
      <source>Close</source>
      <translation>Zapri</translation>
    </message>
    <message>
      <source>First add such a layer to the project.</source>
      <translation>Tak sloj najprej dodajte v projekt.</translation>
    </message>
    <message>
      <source>Comparing…</source>
      <translation>Primerjanje …</translation>
    </message>
    <message>
      <source>Distance as {system}: {metres} m.</source>
      <translation>Oddaljenost kot {system}: {metres} m.</translation>
    </message>
    <message>
      <source>Set From to {system}</source>
      <translation>Nastavi izvorni sistem {system}</translation>
    </message>
    <message>
      <source>Slovenian grids…</source>
      <translation>Državni koordinatni sistemi …</translation>
    </message>
    <message>
      <source>Manual</source>
      <translation>Navodila</translation>
    </message>
    <message>
      <source>The project uses the national model.</source>
      <translation>Projekt uporablja državni model.</translation>
    </message>
    <message>
      <source>Convert</source>
      <translation>Pretvorba</translation>
    </message>
    <message>
      <source>Point</source>
      <translation>Točka</translation>
    </message>
    <message>
      <source>Help</source>
      <translation>Pomoč</translation>
    </message>
    <message>
      <source>A layer</source>
      <translation>Sloj</translation>
    </message>
    <message>
      <source>A file or list</source>
      <translation>Datoteka ali seznam</translation>
    </message>
    <message>
      <source>A folder</source>
      <translation>Mapa</translation>
    </message>
    <message>
      <source>This project</source>
      <translation>Ta projekt</translation>
    </message>
    <message>
      <source>Coordinate list, shapefile, GeoPackage, DXF…</source>
      <translation>Seznam koordinat, SHP, GeoPackage, DXF …</translation>
    </message>
    <message>
      <source>Selected features only</source>
      <translation>Samo izbrani elementi</translation>
    </message>
    <message>
      <source>Make a point layer</source>
      <translation>Ustvari točkovni sloj</translation>
    </message>
    <message>
      <source>Check against a layer…</source>
      <translation>Preveri z drugim slojem …</translation>
    </message>
    <message>
      <source>First vertex</source>
      <translation>Prva lomna točka</translation>
    </message>
    <message>
      <source>becomes</source>
      <translation>postane</translation>
    </message>
    <message>
      <source>Model</source>
      <translation>Model</translation>
    </message>
    <message>
      <source>Run</source>
      <translation>Zaženi</translation>
    </message>
    <message>
      <source>Cancel</source>
      <translation>Prekliči</translation>
    </message>
    <message>
      <source>Download the official models…</source>
      <translation>Prenesi uradne modele …</translation>
    </message>
    <message>
      <source>Install a file…</source>
      <translation>Namesti datoteko …</translation>
    </message>
    <message>
      <source>Choose the tie-point file from GURS:</source>
      <translation>Izberite datoteko veznih točk GURS:</translation>
    </message>
    <message>
      <source>Download GURS's triangle model 4.0 and its two height models (0.3 MB, CC BY 4.0) from these addresses? Version 4.0 then becomes the default.</source>
      <translation>Želite s teh naslovov prenesti trikotniški model GURS 4.0 in oba višinska modela (0,3 MB, CC BY 4.0)? Različica 4.0 bo postala privzeta.</translation>
    </message>
    <message>
      <source>Download</source>
      <translation>Prenesi</translation>
    </message>
    <message>
      <source>GURS's tie points, or a height grid</source>
      <translation>Vezne točke GURS ali višinski model</translation>
    </message>
    <message>
      <source>Installed: {name}.</source>
      <translation>Nameščeno: {name}.</translation>
    </message>
    <message>
      <source>More options</source>
      <translation>Več možnosti</translation>
    </message>
    <message>
      <source>Add the zone layer</source>
      <translation>Dodaj sloj s cono</translation>
    </message>
    <message>
      <source>Add the warning layer</source>
      <translation>Dodaj sloj z opozorili</translation>
    </message>
    <message>
      <source>Method</source>
      <translation>Metoda</translation>
    </message>
    <message>
      <source>Temporary layer</source>
      <translation>Začasni sloj</translation>
    </message>
    <message>
      <source>Its data folder is replaced too, unless something in it has changed.</source>
      <translation>Prepisana bo tudi njena mapa s podatki, razen če se je v njej kaj spremenilo.</translation>
    </message>
    <message>
      <source>Replace</source>
      <translation>Prepiši</translation>
    </message>
    <message>
      <source>The layer {name} is being edited, and the output would replace it. Stop editing it, or choose another output.</source>
      <translation>Sloj {name} je v urejanju, izhod pa bi ga prepisal. Končajte urejanje ali izberite drug izhod.</translation>
    </message>
    <message>
      <source>Replace the file {path}?</source>
      <translation>Želite prepisati datoteko {path}?</translation>
    </message>
    <message>
      <source>Replace the table {table} in {path}?</source>
      <translation>Želite prepisati tabelo {table} v {path}?</translation>
    </message>
    <message>
      <source>This will be lost: {names}.</source>
      <translation>Izgubljeno bo: {names}.</translation>
    </message>
    <message>
      <source>This stays as it is: {names}.</source>
      <translation>Nespremenjeno ostane: {names}.</translation>
    </message>
    <message>
      <source>These loaded layers will show the new data: {names}.</source>
      <translation>Ti naloženi sloji bodo prikazovali nove podatke: {names}.</translation>
    </message>
    <message>
      <source>For a height that follows the two coordinates</source>
      <translation>Za višino, ki sledi koordinatama</translation>
    </message>
    <message>
      <source>462000,125 101000,250   or   46°03'05,2" N 14°30'21" E</source>
      <translation>462000,125 101000,250   ali   46°03'05,2" S 14°30'21" V</translation>
    </message>
    <message>
      <source>Pick on the map</source>
      <translation>Izberi na karti</translation>
    </message>
    <message>
      <source>Flash on the map</source>
      <translation>Pokaži na karti</translation>
    </message>
    <message>
      <source>Height system</source>
      <translation>Višinski sistem</translation>
    </message>
    <message>
      <source>Position</source>
      <translation>Položaj</translation>
    </message>
    <message>
      <source>Copy the numbers, for a spreadsheet</source>
      <translation>Kopiraj števila za preglednico</translation>
    </message>
    <message>
      <source>Choose the system: the numbers cannot tell D48 from D96.</source>
      <translation>Izberite sistem: iz števil ni mogoče ločiti D48 od D96.</translation>
    </message>
    <message>
      <source>On “{system}”: scale factor {scale}, meridian convergence {angle}.</source>
      <translation>V sistemu »{system}«: linijsko merilo {scale}, meridianska konvergenca {angle}.</translation>
    </message>
    <message>
      <source>Outside the zone or area.</source>
      <translation>Zunaj cone ali območja.</translation>
    </message>
    <message>
      <source>Inside the 3°15′ zone.</source>
      <translation>V coni širine 3°15′.</translation>
    </message>
    <message>
      <source>Height model: {name}.</source>
      <translation>Višinski model: {name}.</translation>
    </message>
    <message>
      <source>To convert the height {height}, choose its system.</source>
      <translation>Za pretvorbo višine {height} izberite njen sistem.</translation>
    </message>
    <message>
      <source>The position has no place in the map's CRS.</source>
      <translation>Položaja ni mogoče prikazati v koordinatnem sistemu karte.</translation>
    </message>
    <message>
      <source>Centre</source>
      <translation>Središče</translation>
    </message>
    <message>
      <source>First point</source>
      <translation>Prva točka</translation>
    </message>
    <message>
      <source>If you know which system its numbers are in, choose it under From.</source>
      <translation>Če veste, v katerem sistemu so njegove koordinate, ga izberite v polju »Iz sistema«.</translation>
    </message>
    <message>
      <source>A coordinate list does not say its system. Choose it under From.</source>
      <translation>Seznam koordinat ne pove svojega sistema. Izberite ga v polju »Iz sistema«.</translation>
    </message>
    <message>
      <source>Each of its layers is converted from its own CRS.</source>
      <translation>Vsak sloj v datoteki se pretvori glede na svoj koordinatni sistem.</translation>
    </message>
    <message>
      <source>Every file in it and its subfolders is converted by its own CRS, into a new folder. The originals are not changed.</source>
      <translation>Vsaka datoteka v mapi in podmapah se glede na svoj koordinatni sistem pretvori v novo mapo. Izvirniki se ne spremenijo.</translation>
    </message>
    <message>
      <source>Writes a converted copy of the project, with its data in a folder beside it. The original and its data are not changed.</source>
      <translation>Zapiše pretvorjeno kopijo projekta, podatke pa v mapo ob njej. Izvirnik in njegovi podatki se ne spremenijo.</translation>
    </message>
    <message>
      <source>The project has no layer to convert.</source>
      <translation>V projektu ni sloja za pretvorbo.</translation>
    </message>
    <message>
      <source>The layer's data is not available.</source>
      <translation>Podatki sloja niso dosegljivi.</translation>
    </message>
    <message>
      <source>A web layer is not converted. To draw it by the national model, choose “Use the national model in this project” in the gktm menu.</source>
      <translation>Spletnega sloja ni mogoče pretvoriti. Za izris po državnem modelu v meniju gktm izberite »Uporabi državni model v tem projektu«.</translation>
    </message>
    <message>
      <source>There is no such file.</source>
      <translation>Take datoteke ni.</translation>
    </message>
    <message>
      <source>There is no such folder.</source>
      <translation>Take mape ni.</translation>
    </message>
    <message>
      <source>Save the project as a file first.</source>
      <translation>Projekt najprej shranite v datoteko.</translation>
    </message>
    <message>
      <source>See the log messages.</source>
      <translation>Glejte dnevnik sporočil.</translation>
    </message>
    <message>
      <source>Zoom to the warnings</source>
      <translation>Približaj opozorila</translation>
    </message>
    <message>
      <source>List the warnings</source>
      <translation>Prikaži seznam opozoril</translation>
    </message>
    <message>
      <source>Open the report</source>
      <translation>Odpri poročilo</translation>
    </message>
    <message>
      <source>Open the converted project</source>
      <translation>Odpri pretvorjeni projekt</translation>
    </message>
    <message>
      <source>Add to the map</source>
      <translation>Dodaj na karto</translation>
    </message>
    <message>
      <source>Open the folder</source>
      <translation>Odpri mapo</translation>
    </message>
    <message>
      <source>Written: {written}. Warnings: {warnings}, of which failed: {failed}.</source>
      <translation>Zapisano: {written}. Opozorila: {warnings}, od tega brez rezultata: {failed}.</translation>
    </message>
    <message>
      <source>Written: {name}.</source>
      <translation>Zapisano: {name}.</translation>
    </message>
    <message>
      <source>Largest residual: {metres} m.</source>
      <translation>Največje odstopanje: {metres} m.</translation>
    </message>
    <message>
      <source>D48/GK ↔ D96/TM</source>
      <translation>D48/GK ↔ D96/TM</translation>
    </message>
    <message>
      <source>D96/TM ↔ D96 geographic</source>
      <translation>D96/TM ↔ D96 geografski</translation>
    </message>
    <message>
      <source>D48/GK ↔ WGS 84 (GPS)</source>
      <translation>D48/GK ↔ WGS 84 (GPS)</translation>
    </message>
    <message>
      <source>D48/GK ↔ D48 geographic (not GPS)</source>
      <translation>D48/GK ↔ D48 geografski (ni GPS)</translation>
    </message>
    <message>
      <source>Swap From and To</source>
      <translation>Zamenjaj izvorni in ciljni sistem</translation>
    </message>
    <message>
      <source>Without a CRS</source>
      <translation>Podatki brez sistema</translation>
    </message>
    <message>
      <source>To</source>
      <translation>V sistem</translation>
    </message>
    <message>
      <source>Quick choice</source>
      <translation>Hitra izbira</translation>
    </message>
    <message>
      <source>Heights from</source>
      <translation>Višine iz sistema</translation>
    </message>
    <message>
      <source>That quick choice is not for “{system}”. Choose under To.</source>
      <translation>Ta hitra izbira ni za sistem »{system}«. Cilj izberite v polju »V sistem«.</translation>
    </message>
    <message>
      <source>First choose the system under From: the numbers cannot tell D48 from D96.</source>
      <translation>Najprej izberite sistem v polju »Iz sistema«: iz števil ni mogoče ločiti D48 od D96.</translation>
    </message>
    <message>
      <source>Choose…</source>
      <translation>Izberite …</translation>
    </message>
    <message>
      <source>D48 geographic is not GPS: it lies about 370 m from what a GPS or a web map shows. For those, choose WGS 84 (GPS).</source>
      <translation>D48 geografski ni GPS: leži približno 370 m od tega, kar kažeta GPS in spletna karta. Zanju izberite WGS 84 (GPS).</translation>
    </message>
  </context>
</TS>
