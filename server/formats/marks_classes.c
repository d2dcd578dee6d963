/* What the name of a class means to other tools: its HED-SCORE tags, and its SzCORE code. */
#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "formats/marks_io.h"

#define EPILEPTIFORM "Epileptiform-interictal-activity"
#define SHAPED(shape) "(" EPILEPTIFORM ", " shape "-morphology)"

/* Names are in lower case, without spaces or punctuation, and singular. A name that could mean two
 * things, such as "sharp", "sw", "absence" or "bckg", is left out. So is "artifact": this version
 * of the schema allows only its kinds. */
static const struct meaning {
    const char *names, *tags, *seizure;
} meanings[] = {
    {"epileptiform ied epileptiformdischarge interictalepileptiformdischarge epileptiformactivity "
     "epileptiformtransient epileptiforminterictalactivity spsw",
     EPILEPTIFORM, NULL},
    {"spike", SHAPED("Spike"), NULL},
    {"sharpwave", SHAPED("Sharp-wave"), NULL},
    {"spikewave spikeandwave spikeandslowwave spikeslowwave", SHAPED("Spike-and-slow-wave"), NULL},
    {"sharpandslowwave sharpslowwave", SHAPED("Sharp-and-slow-wave"), NULL},
    {"polyspike", SHAPED("Polyspikes"), NULL},
    {"polyspikewave polyspikeandwave polyspikeandslowwave", SHAPED("Polyspike-and-slow-wave"),
     NULL},
    {"gpd gped generalizedperiodicdischarge generalisedperiodicdischarge",
     "Generalized-periodic-discharges", NULL},
    {"lpd pled lateralizedperiodicdischarge lateralisedperiodicdischarge",
     "Lateralized-periodic-discharges", NULL},
    {"lrda grda rhythmicdeltaactivity", "Rhythmic-delta-activity", NULL},
    {"burstsuppression", "Background-burst-suppression", NULL},
    {"normal", "Normal", NULL},
    {"sharptransient", "Sharp-transient-pattern", NULL},
    {"wicket wicketspike wicketwave", "Wicket-spikes", NULL},
    {"smallsharpspike bets", "Small-sharp-spikes", NULL},
    {"breach breachrhythm", "Breach-rhythm", NULL},
    {"vertexwave vertexsharpwave", "Vertex-wave", NULL},
    {"kcomplex kcomplexe", "K-complex", NULL},
    {"spindle sleepspindle", "Sleep-spindles", NULL},
    {"posts", "POSTS", NULL},
    {"lambda lambdawave", "Lambda-wave", NULL},
    {"murhythm", "Mu-rhythm", NULL},
    {"blink eyeblink blinkartifact blinkartefact eyeblinkartifact eyeblinkartefact",
     "Eye-blink-artifact", NULL},
    {"muscle musc muscleartifact muscleartefact emgartifact emgartefact", "EMG-artifact", NULL},
    {"ecgartifact ecgartefact ekgartifact", "ECG-artifact", NULL},
    {"movementartifact movementartefact", "Movement-artifact", NULL},
    {"chew chewing chewingartifact chewingartefact", "Chewing-artifact", NULL},
    {"sweat sweatartifact sweatartefact", "Sweat-artifact", NULL},
    {"electrodepop elpp", "Electrode-pops-artifact", NULL},
    {"linenoise mainsnoise mainshum powerlinenoise", "Power-supply-artifact", NULL},
    {"seizure seiz sz ictal epilepticseizure", "Unclassified-epileptic-seizure", "sz"},
    {"electrographicseizure", "Electrographic-seizure", "sz"},
    {"focalseizure fnsz szfoc", "Focal-onset-epileptic-seizure", "sz_foc"},
    {"focalawareseizure spsz szfoca", "Aware-focal-onset-epileptic-seizure", "sz_foc_a"},
    {"focalimpairedawarenessseizure cpsz szfocia",
     "Impaired-awareness-focal-onset-epileptic-seizure", "sz_foc_ia"},
    {"generalizedseizure generalisedseizure gnsz szgen", "Generalized-onset-epileptic-seizure",
     "sz_gen"},
    {"absenceseizure absz szgennm", "Absence-seizure", "sz_gen_nm"},
    {"tnsz cnsz tcsz atsz mysz", NULL, "sz"},
};

static bool lists(const char *names, const char *key, size_t length)
{
    while (*names) {
        size_t word = strcspn(names, " ");
        if (word == length && strncmp(names, key, length) == 0) return true;
        names += word + (names[word] == ' ');
    }
    return false;
}

static const struct meaning *meaning_of(const char *label)
{
    char key[64];
    size_t length = 0;
    /* A sign in front or at the end may be a "no", and "spike?" is not sure. */
    if (!isalpha((unsigned char)label[0]) || !isalpha((unsigned char)label[strlen(label) - 1]))
        return NULL;
    for (const char *at = label; *at; at++) {
        if (length == sizeof key) return NULL;
        if (!strchr(" -_&", *at)) key[length++] = (char)tolower((unsigned char)*at);
    }
    for (size_t i = 0; i < COUNT_OF(meanings) && length > 0; i++)
        if (lists(meanings[i].names, key, length) ||
            (key[length - 1] == 's' && lists(meanings[i].names, key, length - 1)))
            return &meanings[i];
    return NULL;
}

const char *marks_hed_tags(const char *label)
{
    const struct meaning *meaning = meaning_of(label);
    return meaning ? meaning->tags : NULL;
}

const char *marks_event_type(const struct file_mark *mark)
{
    if (!mark->label) return "sz";
    /* SzCORE's own codes, of which there are some seventy. */
    static const char *const stems[] = {"sz_foc_", "sz_gen_", "sz_uo"};
    for (size_t i = 0; i < COUNT_OF(stems); i++)
        if (strncmp(mark->label, stems[i], strlen(stems[i])) == 0 &&
            mark->label[strspn(mark->label, LETTERS_AND_DIGITS "_")] == '\0')
            return mark->label;
    const struct meaning *meaning = meaning_of(mark->label);
    return meaning ? meaning->seizure : NULL;
}

void marks_lose_classes(struct mark_writer *writer, const char *kept_where)
{
    size_t unlabelled = 0, others = 0;
    for (size_t i = 0; i < writer->file->count; i++) {
        unlabelled += !writer->file->marks[i].label;
        others += !marks_event_type(&writer->file->marks[i]);
    }
    marks_lose(writer, unlabelled, "Marks without a class",
               "written as seizures, the only events that the format knows");
    const char *outcome = arena_format(writer->arena,
                                       "written as " BACKGROUND ", since the format knows no other "
                                       "events; the class is in %s, which only eegnet reads",
                                       kept_where);
    writer->failed = writer->failed || !outcome;
    if (outcome) marks_lose(writer, others, "Marks whose class does not name a seizure", outcome);
}
