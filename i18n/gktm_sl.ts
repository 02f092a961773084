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
      <source>Coordinates must be numbers, or arrays of one shape: {cause}</source>
      <translation>Koordinate morajo biti števila ali polja enake oblike: {cause}</translation>
    </message>
    <message>
      <source>{name} is not a known encoding. Try UTF-8, UTF-16, windows-1250 or ISO-8859-2.</source>
      <translation>Kodiranje {name} ni znano. Poskusite UTF-8, UTF-16, windows-1250 ali ISO-8859-2.</translation>
    </message>
    <message>
      <source>The output {path} is the input. Choose another output.</source>
      <translation>Izhod {path} je hkrati vhod. Izberite drug izhod.</translation>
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
      <source>it is a folder.</source>
      <translation>to je mapa.</translation>
    </message>
    <message>
      <source>it is write-protected.</source>
      <translation>datoteka je zaščitena pred pisanjem.</translation>
    </message>
    <message>
      <source>Read: {read}. Written: {written}. Warnings: {warnings} (outside the zone: {zone}, outside the area: {area}, failed: {failed}).</source>
      <translation>Prebrano: {read}. Zapisano: {written}. Opozorila: {warnings} (zunaj cone: {zone}, zunaj območja: {area}, brez rezultata: {failed}).</translation>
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
      <source>Helmert transformation EPSG:8689</source>
      <translation>Helmertova transformacija EPSG:8689</translation>
    </message>
    <message>
      <source>Line {line} has more than the limit of {limit} columns.</source>
      <translation>Vrstica {line} ima več od dovoljenih {limit} stolpcev.</translation>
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
      <source>East and north look swapped: column {east} holds east and column {north} north. Exchange EAST_FIELD and NORTH_FIELD.</source>
      <translation>Vzhod in sever sta videti zamenjana: vzhod je v stolpcu {east}, sever pa v stolpcu {north}. Zamenjajte EAST_FIELD in NORTH_FIELD.</translation>
    </message>
    <message>
      <source>More than one pair of columns could be the coordinates: {pairs}. Choose with EAST_FIELD and NORTH_FIELD.</source>
      <translation>Koordinate bi lahko bile v več parih stolpcev: {pairs}. Izberite z EAST_FIELD in NORTH_FIELD.</translation>
    </message>
    <message>
      <source>Columns {first} and {second} hold whole degrees; their minutes or decimals seem to stand in columns of their own. Put each angle into one cell.</source>
      <translation>V stolpcih {first} in {second} so cele stopinje; minute ali decimalke so videti v ločenih stolpcih. Vsak kot zapišite v eno celico.</translation>
    </message>
    <message>
      <source>The comma seems to be both the separator and the decimal mark (columns {first} and {second}). Save the list with semicolons.</source>
      <translation>Vejica je videti hkrati ločilo stolpcev in decimalno ločilo (stolpca {first} in {second}). Seznam shranite s podpičji.</translation>
    </message>
    <message>
      <source>The number of decimals must be from 0 to {most}.</source>
      <translation>Število decimalk mora biti od 0 do {most}.</translation>
    </message>
    <message>
      <source>Encoding: {name}.</source>
      <translation>Kodiranje: {name}.</translation>
    </message>
    <message>
      <source>These title or comment lines still name the old system: {lines}.</source>
      <translation>V teh vrsticah z naslovom ali komentarjem je še naveden prejšnji sistem: {lines}.</translation>
    </message>
    <message>
      <source>Column {east} is east, column {north} is north. Separator: {separator}.</source>
      <translation>Stolpec {east} je vzhod, stolpec {north} je sever. Ločilo: {separator}.</translation>
    </message>
    <message>
      <source>spaces</source>
      <translation>presledki</translation>
    </message>
    <message>
      <source>Lines taken as titles: {lines}.</source>
      <translation>Vrstice, obravnavane kot naslovi: {lines}.</translation>
    </message>
    <message>
      <source>This is an ASCII grid, not a list. Use gktm:reprojectraster.</source>
      <translation>To je rastrska mreža ASCII in ne seznam. Uporabite gktm:reprojectraster.</translation>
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
      <source>The name of column {column} suggests another datum than “{system}”.</source>
      <translation>Ime stolpca {column} kaže na drug geodetski datum, kot ga ima »{system}«.</translation>
    </message>
    <message>
      <source>The list is empty.</source>
      <translation>Seznam je prazen.</translation>
    </message>
    <message>
      <source>Choose the system that the numbers are really in (SOURCE).</source>
      <translation>Izberite sistem, v katerem so števila v resnici (SOURCE).</translation>
    </message>
    <message>
      <source>Line {line}:</source>
      <translation>Vrstica {line}:</translation>
    </message>
    <message>
      <source>No two columns hold positions in Slovenia in “{system}”. If the points lie elsewhere, name the columns with EAST_FIELD and NORTH_FIELD.</source>
      <translation>Noben par stolpcev ne vsebuje položajev v Sloveniji v sistemu »{system}«. Če točke ležijo drugje, stolpca navedite z EAST_FIELD in NORTH_FIELD.</translation>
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
      <source>These comment lines hold positions, which were not converted: {lines}.</source>
      <translation>V teh vrsticah s komentarjem so položaji, ki niso bili pretvorjeni: {lines}.</translation>
    </message>
    <message>
      <source>The row has {count} cells instead of {usual}, so its coordinates are unclear.</source>
      <translation>Število celic v vrstici je {count} namesto {usual}, zato koordinati nista jasni.</translation>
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
      <source>Line {line} does not fit the file's encoding. Choose one with ENCODING.</source>
      <translation>Vrstica {line} ne ustreza kodiranju datoteke. Izberite ga z ENCODING.</translation>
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
      <source>The numbers are not in “{label}” but in “{found}”, and were read as that.</source>
      <translation>Števila niso v sistemu »{label}«, temveč v sistemu »{found}«, in so tako tudi prebrana.</translation>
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
      <source>{text} is not a position in “{system}”. Give two coordinates, such as {example}</source>
      <translation>{text} ni položaj v sistemu »{system}«. Navedite dve koordinati, na primer {example}</translation>
    </message>
    <message>
      <source>The text can be read in several ways. Put a semicolon between the coordinates.</source>
      <translation>Besedilo je mogoče prebrati na več načinov. Koordinati ločite s podpičjem.</translation>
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
      <source>{name} is not a method. Choose triangles or helmert.</source>
      <translation>{name} ni metoda. Izberite triangles ali helmert.</translation>
    </message>
    <message>
      <source>none (same datum)</source>
      <translation>brez (isti geodetski datum)</translation>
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
      <source>A geometry is damaged or of an unknown type.</source>
      <translation>Geometrija je poškodovana ali neznane vrste.</translation>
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
      <source>Input layer</source>
      <translation>Vhodni sloj</translation>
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
      <source>&lt;b&gt;“Geographic” is two things.&lt;/b&gt; D48 geographic (d48geo) is on the Bessel ellipsoid and lies about 370 m from what a GPS shows. For GPS and web maps choose WGS 84 (wgs84). It is taken as equal to D96 geographic (d96geo), though the two have drifted about a metre apart.</source>
      <translation>&lt;b&gt;Geografske koordinate so dvojne.&lt;/b&gt; D48 geografski (d48geo) je na Besslovem elipsoidu in je približno 370 m od tega, kar kaže GPS. Za GPS in spletne karte izberite WGS 84 (wgs84). Ta velja za enakega sistemu D96 geografski (d96geo), čeprav sta se razmaknila že za približno meter.</translation>
    </message>
    <message>
      <source>&lt;b&gt;Between D48 and D96&lt;/b&gt; the national triangle model of GURS is used: the file in “Tie points”, else the installed model, else the built-in version 3.0. The log names it. A point outside the model fails. Helmert reproduces QGIS's own result. Heights (Z) are never changed.</source>
      <translation>&lt;b&gt;Med D48 in D96&lt;/b&gt; se uporabi državni trikotniški model GURS: datoteka pod »Vezne točke«, sicer nameščeni model, sicer vgrajena različica 3.0. Model je naveden v dnevniku. Točka zunaj modela nima rezultata. Helmertova transformacija ponovi rezultat programa QGIS. Višine (Z) se nikoli ne spremenijo.</translation>
    </message>
    <message>
      <source>Source system</source>
      <translation>Izvorni sistem</translation>
    </message>
    <message>
      <source>Target system</source>
      <translation>Ciljni sistem</translation>
    </message>
    <message>
      <source>Method between D48 and D96</source>
      <translation>Metoda med D48 in D96</translation>
    </message>
    <message>
      <source>Tie points (GURS's text file or tinshift JSON)</source>
      <translation>Vezne točke (besedilna datoteka GURS ali tinshift JSON)</translation>
    </message>
    <message>
      <source>Datum model</source>
      <translation>Model transformacije</translation>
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
      <source>Features with a warning</source>
      <translation>Elementi z opozorilom</translation>
    </message>
    <message>
      <source>Features that failed</source>
      <translation>Elementi brez rezultata</translation>
    </message>
    <message>
      <source>Check layer against the zone</source>
      <translation>Preveri sloj glede na cono</translation>
    </message>
    <message>
      <source>Finds the features that reach beyond the 3°15′ zone (13°22′30″ to 16°37′30″ E) or beyond 45.40° to 46.90° N, and those with unusable coordinates. Each gets one point, at its worst vertex. The layer itself is not changed.</source>
      <translation>Poišče elemente, ki segajo iz cone širine 3°15′ (od 13°22′30″ do 16°37′30″ vzhodno) ali iz pasu od 45,40° do 46,90° severno, in tiste z neuporabnimi koordinatami. Vsak dobi eno točko, v lomu, ki najbolj odstopa. Sam sloj se ne spremeni.</translation>
    </message>
    <message>
      <source>Swap east and north</source>
      <translation>Zamenjaj vzhod in sever</translation>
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
      <source>National triangle model (official)</source>
      <translation>Državni trikotniški model (uradni)</translation>
    </message>
    <message>
      <source>Helmert EPSG:8689 (as QGIS, up to about 1 m off)</source>
      <translation>Helmert EPSG:8689 (kot QGIS, odstopa do približno 1 m)</translation>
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
      <source>Convert a coordinate list</source>
      <translation>Pretvori seznam koordinat</translation>
    </message>
    <message>
      <source>Writes a text list again in another system. Only the coordinates change, and column names that would now mislead. A row without usable coordinates is kept, with FAILED: before its old values, and its line number is reported.</source>
      <translation>Besedilni seznam zapiše v drugem sistemu. Spremenijo se le koordinate in imena stolpcev, ki bi zdaj zavajala. Vrstica brez uporabnih koordinat se ohrani, z oznako FAILED: pred starima vrednostma, njena številka pa je navedena v dnevniku.</translation>
    </message>
    <message>
      <source>Coordinate list</source>
      <translation>Seznam koordinat</translation>
    </message>
    <message>
      <source>Decimals (if not set, enough for a millimetre)</source>
      <translation>Decimalke (če niso podane, dovolj za milimeter)</translation>
    </message>
    <message>
      <source>Text lists</source>
      <translation>Besedilni seznami</translation>
    </message>
    <message>
      <source>Converted list</source>
      <translation>Pretvorjeni seznam</translation>
    </message>
    <message>
      <source>The CRS {crs} has the ellipsoid and parameters of “{system}”.</source>
      <translation>Koordinatni sistem {crs} ima elipsoid in parametre sistema »{system}«.</translation>
    </message>
    <message>
      <source>The layer is labelled {crs}, but is read as “{system}”, as you chose.</source>
      <translation>Sloj je označen kot {crs}, po vaši izbiri pa se bere kot »{system}«.</translation>
    </message>
    <message>
      <source>If you know which system its numbers are in, choose it as the source system (SOURCE): {keys}.</source>
      <translation>Če veste, v katerem sistemu so njegova števila, ga izberite kot izvorni sistem (SOURCE): {keys}.</translation>
    </message>
    <message>
      <source>The layer has no CRS.</source>
      <translation>Sloj nima koordinatnega sistema.</translation>
    </message>
    <message>
      <source>The CRS {crs} is none of Slovenia's systems. If the label is right, first reproject the layer to EPSG:4326 with QGIS.</source>
      <translation>Koordinatni sistem {crs} ni nobeden od slovenskih. Če je oznaka pravilna, sloj najprej s QGIS pretvorite v EPSG:4326.</translation>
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
      <source>It has more than one vertex, so no single pair of coordinates.</source>
      <translation>Ima več kot eno točko, zato nima enega samega para koordinat.</translation>
    </message>
    <message>
      <source>{value} is not a geometry.</source>
      <translation>{value} ni geometrija.</translation>
    </message>
    <message>
      <source>There is no layer with a CRS here. Name the system, such as 'd96tm'.</source>
      <translation>Tu ni sloja s koordinatnim sistemom. Navedite sistem, na primer 'd96tm'.</translation>
    </message>
    <message>
      <source>The field {field} does not hold unique whole numbers. It is kept as an ordinary field, and the GeoPackage's own ids are in {key}.</source>
      <translation>Polje {field} ne vsebuje enoličnih celih števil. Ohranjeno je kot navadno polje, identifikatorji GeoPackage pa so v polju {key}.</translation>
    </message>
    <message>
      <source>The other layers in {path} are kept.</source>
      <translation>Drugi sloji v {path} so ohranjeni.</translation>
    </message>
    <message>
      <source>feature {id} was rejected: {cause}</source>
      <translation>element {id} je bil zavrnjen: {cause}</translation>
    </message>
    <message>
      <source>The format of {path} does not record the CRS.</source>
      <translation>Zapis datoteke {path} ne hrani koordinatnega sistema.</translation>
    </message>
    <message>
      <source>only {count} of {total} features arrived.</source>
      <translation>zapisanih je le {count} od {total} elementov.</translation>
    </message>
    <message>
      <source>The metadata of {path} could not be saved.</source>
      <translation>Metapodatkov za {path} ni bilo mogoče shraniti.</translation>
    </message>
    <message>
      <source>this format holds only WGS 84. Convert to wgs84.</source>
      <translation>ta zapis podpira le WGS 84. Pretvorite v wgs84.</translation>
    </message>
    <message>
      <source>The format of {path} rounds coordinates by a centimetre or more.</source>
      <translation>Zapis datoteke {path} zaokroži koordinate za centimeter ali več.</translation>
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
      <source>there is no such file or layer.</source>
      <translation>take datoteke ali sloja ni.</translation>
    </message>
    <message>
      <source>it is no vector layer.</source>
      <translation>to ni vektorski sloj.</translation>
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
      <source>the layer counts {count} features, but gave {done}.</source>
      <translation>sloj navaja število elementov {count}, vrnil pa jih je {done}.</translation>
    </message>
    <message>
      <source>Give either a file (INPUT) or a loaded table (TABLE).</source>
      <translation>Navedite bodisi datoteko (INPUT) bodisi naloženo tabelo (TABLE).</translation>
    </message>
    <message>
      <source>The table changed while it was being read.</source>
      <translation>Tabela se je med branjem spremenila.</translation>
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
      <source>it is no XLSX or ODS workbook, or it is empty or damaged.</source>
      <translation>to ni delovni zvezek XLSX ali ODS ali pa je prazen ali poškodovan.</translation>
    </message>
    <message>
      <source>The installed model {path} is missing or damaged ({cause}). Install it again with gktm:installmodel, or clear it in the Processing settings to use version 3.0.</source>
      <translation>Nameščeni model {path} manjka ali je poškodovan ({cause}). Znova ga namestite z gktm:installmodel ali pa ga v nastavitvah obdelave izbrišite, da se uporabi različica 3.0.</translation>
    </message>
    <message>
      <source>Its content has changed.</source>
      <translation>Njegova vsebina se je spremenila.</translation>
    </message>
    <message>
      <source>Two outputs would both be written to {path}.</source>
      <translation>Dva izhoda bi bila zapisana v {path}.</translation>
    </message>
    <message>
      <source>{name} is required.</source>
      <translation>Parameter {name} je obvezen.</translation>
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
      <source>PROJ cannot use the model file {path}.</source>
      <translation>PROJ ne more uporabiti datoteke modela {path}.</translation>
    </message>
    <message>
      <source>it is missing, damaged or no raster file.</source>
      <translation>datoteka manjka, je poškodovana ali ni rastrska.</translation>
    </message>
    <message>
      <source>The raster has no georeference, or only control points. Georeference it first.</source>
      <translation>Raster nima georeference ali pa ima le oslonilne točke. Najprej ga georeferencirajte.</translation>
    </message>
    <message>
      <source>The raster's centre</source>
      <translation>Središče rastra</translation>
    </message>
    <message>
      <source>Part of the raster has no result. Clip it first.</source>
      <translation>Del rastra nima rezultata. Najprej ga obrežite.</translation>
    </message>
    <message>
      <source>Part of the raster:</source>
      <translation>Del rastra:</translation>
    </message>
    <message>
      <source>the format {name} does not suit this. Choose .tif.</source>
      <translation>zapis {name} za to ni primeren. Izberite .tif.</translation>
    </message>
    <message>
      <source>A palette's colours cannot be averaged, so nearest neighbour is used.</source>
      <translation>Barv palete ni mogoče povprečiti, zato je uporabljen najbližji sosed.</translation>
    </message>
    <message>
      <source>The raster has no nodata value, so pixels beyond its turned edges are 0.</source>
      <translation>Raster nima vrednosti »ni podatka«, zato so piksli zunaj zasukanih robov enaki 0.</translation>
    </message>
    <message>
      <source>The raster is rotated, so it can only be resampled (warp).</source>
      <translation>Raster je zasukan, zato ga je mogoče le prevzorčiti (warp).</translation>
    </message>
    <message>
      <source>The largest residual is {metres} m, or {pixels} pixels.</source>
      <translation>Največje odstopanje je {metres} m, v pikslih {pixels}.</translation>
    </message>
    <message>
      <source>Resampling (warp) would remove it.</source>
      <translation>Prevzorčenje (warp) bi ga odpravilo.</translation>
    </message>
    <message>
      <source>Stopped, because OUTSIDE_ZONE is fail.</source>
      <translation>Ustavljeno, ker ima OUTSIDE_ZONE vrednost fail.</translation>
    </message>
    <message>
      <source>Feature {id}</source>
      <translation>Element {id}</translation>
    </message>
    <message>
      <source>Further warnings are counted, but not listed in the log.</source>
      <translation>Nadaljnja opozorila so prešteta, v dnevniku pa niso navedena.</translation>
    </message>
    <message>
      <source>The output format warns: {message}</source>
      <translation>Opozorilo izhodnega zapisa: {message}</translation>
    </message>
    <message>
      <source>Cancelled. Nothing was written.</source>
      <translation>Preklicano. Nič ni bilo zapisano.</translation>
    </message>
    <message>
      <source>{name} must be a whole number.</source>
      <translation>Parameter {name} mora biti celo število.</translation>
    </message>
    <message>
      <source>{name} is {value}, but must be one of: {options}.</source>
      <translation>Parameter {name} ima vrednost {value}, dovoljene pa so: {options}.</translation>
    </message>
    <message>
      <source>Tie points belong to the method triangles, not to helmert.</source>
      <translation>Vezne točke sodijo k metodi triangles in ne k metodi helmert.</translation>
    </message>
    <message>
      <source>From “{source}” to “{target}”.</source>
      <translation>Iz »{source}« v »{target}«.</translation>
    </message>
    <message>
      <source>Datum model: {name}.</source>
      <translation>Model transformacije: {name}.</translation>
    </message>
    <message>
      <source>This is the built-in model. For the current official version, download GURS's tie points and run “Install the national model 4.0” (gktm:installmodel).</source>
      <translation>To je vgrajeni model. Za veljavno uradno različico prenesite vezne točke GURS in zaženite »Namesti državni model 4.0« (gktm:installmodel).</translation>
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
      <source>The shapefile has no .cpg file. It is read as {used}, but its text looks like {found}, so č, š and ž may be wrong in the output. Set Layer Properties → Source → Data source encoding, or save the encoding's name in a .cpg file beside it, and run again.</source>
      <translation>Shapefile nima datoteke .cpg. Bere se kot {used}, besedilo pa je videti kot {found}, zato so č, š in ž v izhodu lahko napačni. Nastavite Lastnosti sloja → Vir → Kodiranje vira podatkov ali pa ime kodiranja shranite v datoteko .cpg ob njem in zaženite znova.</translation>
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
      <source>No feature could be converted.</source>
      <translation>Nobenega elementa ni bilo mogoče pretvoriti.</translation>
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
      <translation>Drži, če so vsi lomi v coni širine 3°15′ in med 45,40° in 46,90° severno.</translation>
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
      <source>Install the national model 4.0</source>
      <translation>Namesti državni model 4.0</translation>
    </message>
    <message>
      <source>Checks a tie-point file, stores it in your QGIS profile and makes it the default for every conversion between D48 and D96. It survives plugin upgrades. To return to the built-in version 3.0, clear the file under Settings → Options → Processing → Providers.</source>
      <translation>Preveri datoteko veznih točk, jo shrani v vaš profil QGIS in jo nastavi kot privzeto za vse transformacije med D48 in D96. Ob nadgradnji vtičnika se ohrani. Za vrnitev na vgrajeno različico 3.0 izbrišite pot pod Nastavitve → Možnosti → Obdelava → Ponudniki.</translation>
    </message>
    <message>
      <source>The Surveying and Mapping Authority (GURS) publishes version 4.0 of the virtual tie points at:</source>
      <translation>Geodetska uprava Republike Slovenije (GURS) objavlja različico 4.0 virtualnih veznih točk na:</translation>
    </message>
    <message>
      <source>Stored model file</source>
      <translation>Shranjena datoteka modela</translation>
    </message>
    <message>
      <source>Stored as {path}. It is now the default model.</source>
      <translation>Shranjeno kot {path}. To je zdaj privzeti model.</translation>
    </message>
    <message>
      <source>Separator, decimal mark, encoding, header and coordinate columns are detected, and the log says what was found. The numbers decide which column is east, so X may be either axis. You must choose the source system: the numbers cannot tell D48/GK from D96/TM.</source>
      <translation>Ločilo stolpcev, decimalno ločilo, kodiranje, glava in stolpca s koordinatama se prepoznajo samodejno, izbira pa je navedena v dnevniku. Kateri stolpec je vzhod, odločijo števila, zato je X lahko katera koli os. Izvorni sistem morate izbrati sami: iz števil ni mogoče ločiti D48/GK od D96/TM.</translation>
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
      <source>Encoding, such as windows-1250</source>
      <translation>Kodiranje, na primer windows-1250</translation>
    </message>
    <message>
      <source>Points from a coordinate list</source>
      <translation>Točke iz seznama koordinat</translation>
    </message>
    <message>
      <source>Makes a point layer, with all columns, from a CSV, TXT, XYZ, ASC, XLSX or ODS file or from a loaded table. A row without usable coordinates is kept without a geometry, and its line number is reported.</source>
      <translation>Ustvari točkovni sloj z vsemi stolpci iz datoteke CSV, TXT, XYZ, ASC, XLSX ali ODS ali iz naložene tabele. Vrstica brez uporabnih koordinat se ohrani brez geometrije, njena številka pa je navedena v dnevniku.</translation>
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
      <source>gktm: Slovenian grids</source>
      <translation>gktm: državni koordinatni sistemi</translation>
    </message>
    <message>
      <source>Reproject layer (D48/GK, D96/TM, GPS)</source>
      <translation>Pretvori sloj (D48/GK, D96/TM, GPS)</translation>
    </message>
    <message>
      <source>Converts a vector layer between Slovenia's old grid D48/GK, the new grid D96/TM and geographic coordinates. Attributes, curves, Z and M stay as they are.</source>
      <translation>Pretvori vektorski sloj med starim ravninskim sistemom D48/GK, novim D96/TM in geografskimi koordinatami. Atributi, krivulje, Z in M ostanejo nespremenjeni.</translation>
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
      <translation>Dodaj lome, kjer linije sekajo trikotnike modela</translation>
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
      <source>Converts a scanned plan, orthophoto or elevation model. Resampling (warp) puts every pixel in its place and keeps the data type, bands, nodata value and palette. Changing only the georeference leaves the pixels alone, fits a north-up shift and scale to the corners and the centre, and reports the largest residual.</source>
      <translation>Pretvori skeniran načrt, ortofoto ali model višin. Prevzorčenje (warp) postavi vsak piksel na pravo mesto ter ohrani podatkovni tip, kanale, vrednost »ni podatka« in paleto. Sprememba same georeference pusti piksle pri miru, vogalom in središču prilagodi premik in merilo brez zasuka ter sporoči največje odstopanje.</translation>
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
      <source>The QGIS settings cannot be saved, so the default model is unchanged.</source>
      <translation>Nastavitev QGIS ni mogoče shraniti, zato privzeti model ostaja nespremenjen.</translation>
    </message>
    <message>
      <source>Installed triangle model (empty: the built-in version 3.0)</source>
      <translation>Nameščeni trikotniški model (prazno: vgrajena različica 3.0)</translation>
    </message>
    <message>
      <source>Use the national model in this project</source>
      <translation>Uporabi državni model v tem projektu</translation>
    </message>
    <message>
      <source>Makes QGIS itself use the triangle model in this project, for the map and for its own tools: from every D48 label to D96/TM, ETRS89, WGS 84 and Web Mercator, and back. Outside the model nothing is transformed. Save the project to keep the setting.</source>
      <translation>QGIS bo v tem projektu za prikaz in za svoja orodja uporabljal trikotniški model: iz vseh oznak D48 v D96/TM, ETRS89, WGS 84 in Web Mercator ter nazaj. Zunaj modela se nič ne transformira. Shranite projekt, da se nastavitev ohrani.</translation>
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
      <source>Slovenian grids…</source>
      <translation>Državni koordinatni sistemi …</translation>
    </message>
    <message>
      <source>Layer</source>
      <translation>Sloj</translation>
    </message>
    <message>
      <source>Point</source>
      <translation>Točka</translation>
    </message>
    <message>
      <source>Close</source>
      <translation>Zapri</translation>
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
      <source>Install 4.0…</source>
      <translation>Namesti 4.0 …</translation>
    </message>
    <message>
      <source>Choose the tie-point file from GURS:</source>
      <translation>Izberite datoteko veznih točk GURS:</translation>
    </message>
    <message>
      <source>Selected features only</source>
      <translation>Samo izbrani elementi</translation>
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
      <source>Temporary layer</source>
      <translation>Začasni sloj</translation>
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
      <source>Quick choice</source>
      <translation>Hitra izbira</translation>
    </message>
    <message>
      <source>From</source>
      <translation>Iz</translation>
    </message>
    <message>
      <source>To</source>
      <translation>V</translation>
    </message>
    <message>
      <source>Method</source>
      <translation>Metoda</translation>
    </message>
    <message>
      <source>First vertex</source>
      <translation>Prvi lom</translation>
    </message>
    <message>
      <source>becomes</source>
      <translation>postane</translation>
    </message>
    <message>
      <source>Output</source>
      <translation>Izhod</translation>
    </message>
    <message>
      <source>Installed: {name}.</source>
      <translation>Nameščeno: {name}.</translation>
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
      <source>Position</source>
      <translation>Položaj</translation>
    </message>
    <message>
      <source>Copy</source>
      <translation>Kopiraj</translation>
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
      <source>The position has no place in the map's CRS.</source>
      <translation>Položaja ni mogoče prikazati v koordinatnem sistemu karte.</translation>
    </message>
    <message>
      <source>The CRS {crs} is none of Slovenia's systems.</source>
      <translation>Koordinatni sistem {crs} ni nobeden od slovenskih.</translation>
    </message>
    <message>
      <source>If you know which system its numbers are in, choose it under From.</source>
      <translation>Če veste, v katerem sistemu so njegova števila, ga izberite v polju Iz.</translation>
    </message>
    <message>
      <source>Written: {written}. Warnings: {warnings}, of which failed: {failed}.</source>
      <translation>Zapisano: {written}. Opozorila: {warnings}, od tega brez rezultata: {failed}.</translation>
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
      <source>Choose…</source>
      <translation>Izberite …</translation>
    </message>
    <message>
      <source>D48 geographic is not GPS: it lies about 370 m from what a GPS or a web map shows. For those, choose WGS 84 (GPS).</source>
      <translation>D48 geografski ni GPS: leži približno 370 m od tega, kar kažeta GPS in spletna karta. Zanju izberite WGS 84 (GPS).</translation>
    </message>
  </context>
</TS>
